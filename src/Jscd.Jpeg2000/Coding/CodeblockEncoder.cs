using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Codes blocks, with RESTART and ERTERM or with neither, and measures what each pass is worth.</summary>
internal sealed unsafe class CodeblockEncoder
{
    /// <summary>Bits below the quantiser's step that irreversible coefficients carry, so that distortion is measured finely.</summary>
    public const int FractionBits = 6;

    private const uint MagnitudeMask = int.MaxValue;

    // A decision adds at most 15 bits, and a pass makes at most 11 decisions for four coefficients.
    private const int MaxPassBytes = 8 * CodingStyle.MaxBlockArea;

    private readonly uint[] _coefficients = new uint[CodingStyle.MaxBlockArea];
    private readonly byte[] _segment = new byte[1 + MaxPassBytes];
    private BlockShape _shape;
    private int _fractionBits;

    /// <summary>Turns to a block, and stores its signs and magnitudes in scan order.</summary>
    /// <param name="block">Where the coefficients lie in <paramref name="plane"/>.</param>
    /// <param name="plane">A component's quantised coefficients, in fixed point.</param>
    /// <param name="planeWidth">The row length of <paramref name="plane"/>.</param>
    /// <param name="fractionBits">0 when the coefficients are exact integers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Codeblock block, ReadOnlySpan<int> plane, int planeWidth, int fractionBits)
    {
        (_shape, _fractionBits) = (block.Shape, fractionBits);
        int stripeLength = block.Width * StripeColumn.Rows;
        _coefficients.AsSpan(_shape.CoefficientCount - stripeLength, stripeLength).Clear();
        fixed (uint* coefficients = _coefficients)
        {
            for (int y = 0; y < block.Height; y++)
            {
                uint* target = coefficients + (y / StripeColumn.Rows * stripeLength) + (y % StripeColumn.Rows);
                foreach (int value in plane.Slice(((block.Y + y) * planeWidth) + block.X, block.Width))
                {
                    *target = (uint)value;
                    target += StripeColumn.Rows;
                }
            }

            for (int i = 0; i < _shape.CoefficientCount; i += Vector<int>.Count)
            {
                Vector<int> values = Vector.Load((int*)coefficients + i);
                (Vector.Abs(values) | (values & new Vector<int>(int.MinValue))).Store((int*)coefficients + i);
            }
        }
    }

    /// <summary>Adds a pass to the loaded block.</summary>
    /// <param name="coded">Its passes so far.</param>
    /// <param name="state">As the pass before left it.</param>
    /// <param name="stepEnergy">The squared error in the picture that an error of one quantiser step causes.</param>
    public void CodeNextPass(CodedBlock coded, Span<uint> state, double stepEnergy)
    {
        int pass = coded.Passes.Length;
        if (pass == 0)
        {
            _shape.Reset(state);
        }

        fixed (
            uint* words = state,
                coefficients = _coefficients
        )
        fixed (byte* segment = &_segment[1])
        {
            var mq = new MqEncoder(segment, coded.Codeword?.Pause ?? MqPause.Start);
            var writer = new DecisionWriter(mq, coefficients, CodingPass.PlaneOf(pass, coded.Planes) + _fractionBits);
            CodingPass.Run(pass, ref writer, _shape, words);
            mq = writer.Mq;
            if (coded.Codeword is not { } codeword)
            {
                coded.Add(new ReadOnlySpan<byte>(segment, mq.Terminate()), InPicture(writer.Gain, stepEnergy));
                return;
            }

            // The buffer starts with the byte that was open, so as many are settled as have been put out.
            int settled = mq.BytesOut;
            MqPause pause = mq.Pause;
            int end = 1 + mq.Terminate();
            codeword.Add(_segment.AsSpan(0, settled), pause, _segment.AsSpan(settled..end));
            coded.Add(InPicture(writer.Gain, stepEnergy));
        }
    }

    /// <summary>What the gains of all passes of the loaded block add up to, found without coding them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TotalGain(double stepEnergy)
    {
        double gain = 0;
        foreach (uint value in _coefficients.AsSpan(0, _shape.CoefficientCount))
        {
            // A coefficient under one step stays at zero, and the mask drops it.
            long magnitude = value & MagnitudeMask,
                error = ErrorWhenKnownTo(value, _fractionBits);
            gain += ((magnitude * magnitude) - (error * error)) & (-(magnitude >> _fractionBits) >> 63);
        }

        return InPicture(gain, stepEnergy);
    }

    // The decoder puts a coefficient in the middle of what it could still be.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ErrorWhenKnownTo(uint value, int lowestBit) => (int)(value & ((1u << lowestBit) - 1)) - (1 << lowestBit >> 1);

    private double InPicture(double gain, double stepEnergy) => gain * stepEnergy / (1 << (2 * _fractionBits));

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
