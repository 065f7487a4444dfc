using System.Collections.Concurrent;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Lends decoders for one code. Disposing of one returns it.</summary>
internal sealed class DecoderPool(ParityCheckMatrix matrix, VectorWidth? width = null)
{
    private readonly Func<IWordDecoder> _rent = (width ?? Processor.WidestVectors) switch
    {
        VectorWidth.Bits512 => Lender<Lanes512>(matrix),
        VectorWidth.Bits256 => Lender<Lanes256>(matrix),
        _ => Lender<Lanes128>(matrix),
    };

    public IWordDecoder Rent() => _rent();

    private static Func<IWordDecoder> Lender<TLanes>(ParityCheckMatrix matrix)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        ConcurrentBag<LaneDecoder<TLanes, SumProductRule<TLanes>>> idle = [];
        return () => idle.TryTake(out LaneDecoder<TLanes, SumProductRule<TLanes>>? decoder) ? decoder : new(matrix, default, idle);
    }
}
