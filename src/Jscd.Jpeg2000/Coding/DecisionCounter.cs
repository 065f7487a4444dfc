using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes a pass only to count each context's zeros and ones. The counts lie just before the contexts.</summary>
internal unsafe struct DecisionCounter(MqDecoder mq) : IDecisionCoder
{
    public const int Counts = 2 * MqStates.ContextCount;

    // In fixed point, so that sums of them are the same on every machine.
    private const int UnitsInBit = 256;
    private static readonly int[] LogFactorials = Tabulate((2 * CodingStyle.MaxBlockArea) + 2);

    public MqDecoder Mq = mq;

    /// <summary>The bits that these counts take when each context has one fixed probability, learnt by Laplace's rule.</summary>
    public static int StationaryBits(ReadOnlySpan<uint> counts)
    {
        int units = 0;
        for (int context = 0; context < MqStates.ContextCount; context++)
        {
            (uint ones, uint zeros) = (counts[context], counts[MqStates.ContextCount + context]);
            units += LogFactorials[ones + zeros + 1] - LogFactorials[ones] - LogFactorials[zeros];
        }

        return units / UnitsInBit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Significance(uint* context, nuint coefficient) => Count(context);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Sign(uint* context, uint predicted, nuint coefficient) => Count(context) ^ predicted;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Refinement(uint* context, nuint coefficient) => Count(context);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipZero(uint* context, nuint coefficient)
    {
        if (!Mq.TryDecodeLikelyZero(context))
        {
            return false;
        }

        context[-MqStates.ContextCount]++;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipRun(uint* contexts, nuint firstCoefficient) => TrySkipZero(contexts + MqStates.RunContext, firstCoefficient);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Run(uint* contexts, nuint firstCoefficient)
    {
        if (Count(contexts + MqStates.RunContext) == 0)
        {
            return StripeColumn.Rows;
        }

        uint row = 0;
        for (int digit = 0; digit < 2; digit++)
        {
            row = (2 * row) + Count(contexts + MqStates.UniformContext);
        }

        return (int)row;
    }

    private static int[] Tabulate(int size)
    {
        int[] table = new int[size];
        double bits = 0;
        for (int n = 1; n < size; n++)
        {
            table[n] = (int)Math.Round(UnitsInBit * (bits += Math.Log2(n)));
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Count(uint* context)
    {
        uint decision = Mq.Decode(context);
        context[-MqStates.ContextCount * (1 + (int)decision)]++;
        return decision;
    }
}
