using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes one block pass by pass. It keeps the state before each pass, so it can go back and try other bytes.</summary>
/// <remarks>
/// Magnitudes need no saving. A pass writes only its own bit-plane and clears those below, so what a dropped pass
/// leaves behind is in bits, or in coefficients, that the restored state says are not known yet.
/// </remarks>
internal sealed unsafe class CodeblockDecoder
{
    private Codeblock _block;
    private BlockShape _shape;
    private int _planes;
    private uint[] _states = [];
    private uint[] _magnitudes = [];

    public CodeblockDecoder(Codeblock block, int planes, int passes) => Reset(block, planes, passes);

    /// <summary>The passes accepted so far.</summary>
    public int Passes { get; private set; }

    /// <summary>Starts on another block, and keeps the buffers.</summary>
    public void Reset(Codeblock block, int planes, int passes)
    {
        (_block, _shape, _planes, Passes) = (block, block.Shape, planes, 0);
        Reserve(ref _states, (passes + 1) * _shape.StateLength);
        Reserve(ref _magnitudes, _shape.CoefficientCount);
        _shape.Reset(_states);
    }

    /// <summary>Goes back to the state saved before a pass, if that pass was accepted.</summary>
    public void RewindTo(int pass) => Passes = Math.Min(Passes, pass);

    /// <summary>Goes on through a block's passes, one to a chunk, and stops before the first that is damaged.</summary>
    public void DecodeUntilDamage(ReadOnlySpan<Chunk> passes, ReadOnlySpan<byte> data, bool checkTermination)
    {
        foreach (Chunk pass in passes[Passes..])
        {
            if (!TryDecode(data.Slice(pass.Offset, pass.Length), 1, checkTermination))
            {
                return;
            }
        }
    }

    /// <summary>Decodes the next codeword segment. With RESTART that is one pass.</summary>
    /// <param name="segment">The bytes, which may be damaged in any way.</param>
    /// <param name="passes">The passes in the segment.</param>
    /// <param name="checkTermination">Whether the encoder used ERTERM.</param>
    /// <returns>False if the segment is damaged. The decoder then stays as it was.</returns>
    public bool TryDecode(ReadOnlySpan<byte> segment, int passes, bool checkTermination)
    {
        Span<uint> after = State(Passes + passes);
        State(Passes).CopyTo(after);
        fixed (
            uint* state = after,
                magnitudes = _magnitudes
        )
        fixed (byte* bytes = segment)
        {
            var reader = new DecisionReader { Mq = new MqDecoder(bytes, segment.Length), Magnitudes = magnitudes };
            for (int pass = Passes; pass < Passes + passes; pass++)
            {
                reader.PlaneBit = 1u << CodingPass.PlaneOf(pass, _planes);
                CodingPass.Run(pass, ref reader, _shape, state);
            }

            if (checkTermination && !reader.Mq.EndsPredictably(segment))
            {
                return false;
            }
        }

        Passes += passes;
        return true;
    }

    /// <summary>Writes each significant coefficient, at the middle of what it could still be (E.1.1), into a plane of zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reconstruct<TSample, TDequantiser>(Span<TSample> plane, int planeWidth, TDequantiser dequantiser)
        where TDequantiser : struct, IDequantiser<TSample>
    {
        if (Passes == 0)
        {
            return;
        }

        int lastPlane = CodingPass.PlaneOf(Passes - 1, _planes);

        // After a propagation pass, the coefficients that it did not visit still wait for this plane's bit.
        uint mayLag = CodingPass.IsPropagation(Passes - 1) ? 1u : 0u;
        ReadOnlySpan<uint> state = State(Passes);
        for (int stripe = 0, first = 0; stripe < _shape.Stripes; stripe++)
        {
            int target = ((_block.Y + (stripe * Rows)) * planeWidth) + _block.X;
            foreach (uint column in state.Slice(_shape.FirstColumn(stripe), _shape.Width))
            {
                for (uint rows = (column >> SignificantBit) & AllRows; rows != 0; rows &= rows - 1)
                {
                    int shift = BitOperations.TrailingZeroCount(rows);
                    int lowestBit = lastPlane + (int)(mayLag & ~(column >> shift >> VisitedBit));
                    int halfSteps = (int)(((_magnitudes[first + RowOf(shift)] >> lowestBit << 1) | 1) << lowestBit);
                    int negative = -(int)((column >> shift >> SignBit) & 1);
                    plane[target + (RowOf(shift) * planeWidth)] = dequantiser.FromHalfSteps((halfSteps ^ negative) - negative);
                }

                first += Rows;
                target++;
            }
        }
    }

    private static void Reserve(ref uint[] buffer, int length) =>
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<uint>(length);

    private Span<uint> State(int passes) => _states.AsSpan(passes * _shape.StateLength, _shape.StateLength);

    private struct DecisionReader : IDecisionCoder
    {
        public MqDecoder Mq;
        public uint* Magnitudes;
        public uint PlaneBit;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Significance(uint* context, int coefficient) => Mq.Decode(context);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Sign(uint* context, uint predicted, int coefficient)
        {
            Magnitudes[coefficient] = PlaneBit;
            return Mq.Decode(context) ^ predicted;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Refinement(uint* context, int coefficient) =>
            Magnitudes[coefficient] = (Magnitudes[coefficient] & ~((2 * PlaneBit) - 1)) | (Mq.Decode(context) * PlaneBit);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TrySkipRun(uint* contexts, int firstCoefficient) => Mq.TryDecodeLikelyZero(contexts + MqStates.RunContext);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run(uint* contexts, int firstCoefficient)
        {
            if (Mq.Decode(contexts + MqStates.RunContext) == 0)
            {
                return Rows;
            }

            uint row = 0;
            for (int digit = 0; digit < 2; digit++)
            {
                row = (2 * row) + Mq.Decode(contexts + MqStates.UniformContext);
            }

            return (int)row;
        }
    }
}
