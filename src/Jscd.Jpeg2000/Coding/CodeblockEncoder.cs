using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Codes blocks, with RESTART and ERTERM or with neither, and measures what each pass is worth.</summary>
internal static unsafe class CodeblockEncoder
{
    private const uint MagnitudeMask = int.MaxValue;

    // A decision adds at most 15 bits, and a pass makes at most 11 decisions for four coefficients.
    private const int MaxPassBytes = 8 * CodingStyle.MaxBlockArea;

    [ThreadStatic]
    private static byte[]? t_segment;

    /// <summary>Adds a pass to a block.</summary>
    /// <param name="coded">Its passes so far.</param>
    /// <param name="shape">The block's.</param>
    /// <param name="store">What <see cref="QuantisedBlock.Scan"/> wrote, and then the state as the pass before left it.</param>
    /// <param name="fractionBits">As in <see cref="QuantisedBlock.FractionBits"/>.</param>
    /// <param name="bitEnergy">The squared error in the picture that an error of 1 in a coefficient's lowest bit causes.</param>
    public static void CodeNextPass(CodedBlock coded, BlockShape shape, Span<uint> store, int fractionBits, double bitEnergy)
    {
        int pass = coded.Passes.Length;
        Span<uint> state = store.Slice(shape.CoefficientCount, shape.StateLength);
        if (pass == 0)
        {
            shape.Reset(state);
        }

        byte[] output = t_segment ??= new byte[1 + MaxPassBytes];
        fixed (
            uint* words = state,
                coefficients = store
        )
        fixed (byte* segment = &output[1])
        {
            var mq = new MqEncoder(segment, coded.Codeword?.Pause ?? MqPause.Start);
            var writer = new DecisionWriter(mq, coefficients, CodingPass.PlaneOf(pass, coded.Planes) + fractionBits);
            CodingPass.Run(pass, ref writer, shape, words);
            mq = writer.Mq;
            if (coded.Codeword is not { } codeword)
            {
                coded.Add(new ReadOnlySpan<byte>(segment, mq.Terminate()), writer.Gain * bitEnergy);
                return;
            }

            // The buffer starts with the byte that was open, so as many are settled as have been put out.
            int settled = mq.BytesOut;
            MqPause pause = mq.Pause;
            int end = 1 + mq.Terminate();
            codeword.Add(output.AsSpan(0, settled), pause, output.AsSpan(settled..end));
            coded.Add(writer.Gain * bitEnergy);
        }
    }

    // The decoder puts a coefficient in the middle of what it could still be.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ErrorWhenKnownTo(uint value, int lowestBit) => (int)(value & ((1u << lowestBit) - 1)) - (1 << lowestBit >> 1);

    private struct DecisionWriter(MqEncoder mq, uint* coefficients, int bit) : IDecisionCoder
    {
        private MqEncoder _mq = mq;

        public double Gain { get; private set; }

        public readonly MqEncoder Mq => _mq;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Significance(uint* context, int coefficient)
        {
            uint symbol = BitOf(coefficient);
            _mq.Encode(context, symbol);
            return symbol;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TrySkipZero(uint* context, int coefficient) => BitOf(coefficient) == 0 && _mq.TryEncodeLikelyZero(context);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Sign(uint* context, uint predicted, int coefficient)
        {
            uint value = coefficients[coefficient];
            _mq.Encode(context, (value >> 31) ^ predicted);
            AddGain((int)(value & MagnitudeMask), ErrorWhenKnownTo(value, bit));
            return value >> 31;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Refinement(uint* context, int coefficient)
        {
            uint value = coefficients[coefficient];
            _mq.Encode(context, BitOf(coefficient));
            AddGain(ErrorWhenKnownTo(value, bit + 1), ErrorWhenKnownTo(value, bit));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TrySkipRun(uint* contexts, int firstCoefficient) =>
            BitsOfColumn(firstCoefficient) == 0 && _mq.TryEncodeLikelyZero(contexts + MqStates.RunContext);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run(uint* contexts, int firstCoefficient)
        {
            uint rows = BitsOfColumn(firstCoefficient);
            _mq.Encode(contexts + MqStates.RunContext, rows != 0 ? 1u : 0u);
            if (rows == 0)
            {
                return StripeColumn.Rows;
            }

            int row = BitOperations.TrailingZeroCount(rows);
            for (int digit = 1; digit >= 0; digit--)
            {
                _mq.Encode(contexts + MqStates.UniformContext, (uint)(row >> digit) & 1);
            }

            return row;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly uint BitsOfColumn(int first) => (Vector128.Load(coefficients + first) << (31 - bit)).ExtractMostSignificantBits();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly uint BitOf(int coefficient) => (coefficients[coefficient] >> bit) & 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void AddGain(long errorBefore, long errorAfter) => Gain += (errorBefore - errorAfter) * (errorBefore + errorAfter);
    }
}
