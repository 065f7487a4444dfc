using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using Jscd.Fec.Ldpc.Decoding.EightBit;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Lends decoders for one code. Disposing of one returns it.</summary>
internal sealed class DecoderPool
{
    private readonly ConcurrentQueue<IWordDecoder> _idle = [];
    private readonly Func<IWordDecoder> _create;

    public DecoderPool(ParityCheckMatrix matrix, DecoderOptions options = default, VectorWidth? width = null)
    {
        width ??= Processor.WidestVectors;
        bool isInBytes = options.Rule == CheckRule.MinSum8Bit;
        WordsSideBySide = isInBytes ? 1 : (int)width / (8 * sizeof(float));
        _create = (isInBytes, width) switch
        {
            (true, VectorWidth.Bits512) => InBytes<Vector512<sbyte>, Bytes512>(matrix, options),
            (true, VectorWidth.Bits256) => InBytes<Vector256<sbyte>, Bytes256>(matrix, options),
            (true, _) => InBytes<Vector128<sbyte>, Bytes128>(matrix, options),
            (false, VectorWidth.Bits512) => InFloats<Lanes512>(matrix, options),
            (false, VectorWidth.Bits256) => InFloats<Lanes256>(matrix, options),
            (false, _) => InFloats<Lanes128>(matrix, options),
        };
    }

    /// <summary>The fewest active words that keep all of a vector's lanes busy.</summary>
    public int WordsSideBySide { get; }

    public IWordDecoder Rent() => _idle.TryDequeue(out IWordDecoder? decoder) ? decoder : _create();

    private unsafe Func<IWordDecoder> InBytes<TVector, TLanes>(ParityCheckMatrix matrix, DecoderOptions options)
        where TVector : unmanaged
        where TLanes : struct, IByteLanes<TVector>
    {
        var plan = new LayerPlan(matrix, sizeof(TVector));
        var sweep = new LayerSweep<TVector, TLanes>(plan, options.MinSumScale);
        return () => new ByteDecoder(plan, sweep.Iterate, _idle);
    }

    private Func<IWordDecoder> InFloats<TLanes>(ParityCheckMatrix matrix, DecoderOptions options)
        where TLanes : unmanaged, ILanes<TLanes> =>
        options.Rule == CheckRule.MinSum
            ? InFloats<TLanes, MinSumRule<TLanes>>(matrix, new MinSumRule<TLanes>(options.MinSumScale), options.Schedule)
            : InFloats<TLanes, SumProductRule<TLanes>>(matrix, new SumProductRule<TLanes>(), options.Schedule);

    private Func<IWordDecoder> InFloats<TLanes, TRule>(ParityCheckMatrix matrix, TRule rule, Schedule schedule)
        where TLanes : unmanaged, ILanes<TLanes>
        where TRule : struct, ICheckRule<TLanes>
    {
        var groups = new LaneGroups(matrix, TLanes.Count);
        var messagePassing = new MessagePassing<TLanes, TRule>(matrix, rule, schedule);
        return () => new LaneDecoder<TLanes, TRule>(matrix, rule, messagePassing, groups, _idle);
    }
}
