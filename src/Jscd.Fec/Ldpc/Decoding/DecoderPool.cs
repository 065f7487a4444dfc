using System.Collections.Concurrent;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Lends decoders for one code. Disposing of one returns it.</summary>
internal sealed class DecoderPool(ParityCheckMatrix matrix, DecoderOptions options = default, VectorWidth? width = null)
{
    private readonly Func<IWordDecoder> _rent = (width ?? Processor.WidestVectors) switch
    {
        VectorWidth.Bits512 => Lender<Lanes512>(matrix, options),
        VectorWidth.Bits256 => Lender<Lanes256>(matrix, options),
        _ => Lender<Lanes128>(matrix, options),
    };

    public IWordDecoder Rent() => _rent();

    private static Func<IWordDecoder> Lender<TLanes>(ParityCheckMatrix matrix, DecoderOptions options)
        where TLanes : unmanaged, ILanes<TLanes> =>
        options.Rule == CheckRule.MinSum
            ? Lender<TLanes, MinSumRule<TLanes>>(matrix, new MinSumRule<TLanes>(options.MinSumScale), options.Schedule)
            : Lender<TLanes, SumProductRule<TLanes>>(matrix, default, options.Schedule);

    private static Func<IWordDecoder> Lender<TLanes, TRule>(ParityCheckMatrix matrix, TRule rule, Schedule schedule)
        where TLanes : unmanaged, ILanes<TLanes>
        where TRule : struct, ICheckRule<TLanes>
    {
        ConcurrentQueue<LaneDecoder<TLanes, TRule>> idle = [];
        return () => idle.TryDequeue(out LaneDecoder<TLanes, TRule>? decoder) ? decoder : new(matrix, rule, schedule, idle);
    }
}
