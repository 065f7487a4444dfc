using System.Runtime.CompilerServices;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Reads a pass's decisions from the MQ decoder, and keeps the magnitudes that they give.</summary>
internal unsafe struct DecisionReader<TMq> : IDecisionCoder
    where TMq : struct, IMqDecoder
{
    public TMq Mq;
    public uint* Magnitudes;
    public uint PlaneBit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Significance(uint* context, nuint coefficient) => Mq.Decode(context);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipZero(uint* context, nuint coefficient) => Mq.TryDecodeLikelyZero(context);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Sign(uint* context, uint predicted, nuint coefficient)
    {
        Magnitudes[coefficient] = PlaneBit;
        return Mq.Decode(context) ^ predicted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Refinement(uint* context, nuint coefficient) =>
        Magnitudes[coefficient] = (Magnitudes[coefficient] & ~((2 * PlaneBit) - 1)) | (Mq.Decode(context) * PlaneBit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipRun(uint* contexts, nuint firstCoefficient) => Mq.TryDecodeLikelyZero(contexts + MqStates.RunContext);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Run(uint* contexts, nuint firstCoefficient) =>
        Mq.Decode(contexts + MqStates.RunContext) == 0 ? Rows : (int)Uniform(contexts, 2);

    /// <summary>A number whose bits are each as likely 0 as 1, from the top one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Uniform(uint* contexts, int bits)
    {
        uint value = 0;
        for (int digit = 0; digit < bits; digit++)
        {
            value = (2 * value) + Mq.Decode(contexts + MqStates.UniformContext);
        }

        return value;
    }
}
