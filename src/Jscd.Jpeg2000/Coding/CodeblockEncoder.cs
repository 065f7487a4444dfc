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
                coded.Add(new ReadOnlySpan<byte>(segment, mq.Terminate()), writer.GainOf(pass) * bitEnergy);
                return;
            }

            // The buffer starts with the byte that was open, so as many are settled as have been put out.
            int settled = mq.BytesOut;
            MqPause pause = mq.Pause;
            int end = 1 + mq.Terminate();
            codeword.Add(output.AsSpan(0, settled), pause, output.AsSpan(settled..end));
            coded.Add(writer.GainOf(pass) * bitEnergy);
        }
    }

    // The decoder puts a coefficient in the middle of what it could still be. So each gain is linear in one distance, whose sum is enough.
    private struct DecisionWriter(MqEncoder mq, uint* coefficients, int bit) : IDecisionCoder
    {
        // One word holds the count of the distances, above their sum.
        private const int CountAt = 48;

        private MqEncoder _mq = mq;
        private long _distances;

        public readonly MqEncoder Mq => _mq;

        public readonly double GainOf(int pass)
        {
            (long count, long sum, long half) = (_distances >> CountAt, _distances & ((1L << CountAt) - 1), 1L << bit >> 1);
            long moved = CodingPass.IsRefinement(pass) ? half : (1L << bit) + half;
            return moved == 0 ? sum : (double)moved * ((2 * sum) - (count * moved));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Significance(uint* context, nuint coefficient)
        {
            uint symbol = coefficients[coefficient] >> bit;
            _mq.Encode(context, symbol);
            return symbol & 1;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TrySkipZero(uint* context, nuint coefficient) => ((coefficients[coefficient] >> bit) & 1) == 0 && _mq.TryEncodeLikelyZero(context);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Sign(uint* context, uint predicted, nuint coefficient)
        {
            uint value = coefficients[coefficient];
            _distances += (1L << CountAt) + (value & MagnitudeMask);
            _mq.Encode(context, (value >> 31) ^ predicted);
            return value >> 31;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Refinement(uint* context, nuint coefficient)
        {
            uint value = coefficients[coefficient];
            int error = (int)(value & ((2u << bit) - 1)) - (1 << bit);
            _distances += (1L << CountAt) + ((error ^ (error >> 31)) - (error >> 31));
            _mq.Encode(context, value >> bit);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TrySkipRun(uint* contexts, nuint firstCoefficient) =>
            BitsOfColumn(firstCoefficient) == 0 && _mq.TryEncodeLikelyZero(contexts + MqStates.RunContext);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run(uint* contexts, nuint firstCoefficient)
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
                _mq.Encode(contexts + MqStates.UniformContext, (uint)(row >> digit));
            }

            return row;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly uint BitsOfColumn(nuint first) => (Vector128.Load(coefficients + first) << (31 - bit)).ExtractMostSignificantBits();
    }
}
