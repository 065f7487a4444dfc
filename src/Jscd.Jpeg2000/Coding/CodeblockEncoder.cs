using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>One pass of a coded block.</summary>
/// <param name="Length">Bytes in its segment.</param>
/// <param name="DistortionGain">The squared error in the picture that decoding it removes.</param>
internal readonly record struct CodedPass(int Length, double DistortionGain);

/// <summary>Every pass of a block, each terminated by itself, with their bytes end to end.</summary>
internal sealed record CodedBlock(int Planes, CodedPass[] Passes, byte[] Bytes);

/// <summary>Codes blocks with RESTART and ERTERM, and measures what each pass is worth.</summary>
internal sealed unsafe class CodeblockEncoder
{
    /// <summary>Bits below the quantiser's step that irreversible coefficients carry, so that distortion is measured finely.</summary>
    public const int FractionBits = 6;

    private const uint MagnitudeMask = int.MaxValue;

    // A decision adds at most 15 bits, and a pass makes at most 11 decisions for four coefficients.
    private const int MaxPassBytes = 8 * CodingStyle.MaxBlockArea;

    private readonly uint[] _coefficients = new uint[CodingStyle.MaxBlockArea];
    private readonly byte[] _segment = new byte[1 + MaxPassBytes];
    private readonly List<byte> _bytes = [];
    private uint[] _state = [];

    /// <param name="block">Where the coefficients lie in <paramref name="plane"/>.</param>
    /// <param name="plane">A component's quantised coefficients, in fixed point.</param>
    /// <param name="planeWidth">The row length of <paramref name="plane"/>.</param>
    /// <param name="fractionBits">0 when the coefficients are exact integers.</param>
    /// <param name="stepEnergy">The squared error in the picture that an error of one quantiser step causes.</param>
    public CodedBlock Encode(Codeblock block, ReadOnlySpan<int> plane, int planeWidth, int fractionBits, double stepEnergy)
    {
        BlockShape shape = block.Shape;
        int planes = 32 - BitOperations.LeadingZeroCount(Load(block, plane, planeWidth) >> fractionBits);
        var passes = new CodedPass[CodingPass.CountFor(planes)];
        if (_state.Length < shape.StateLength)
        {
            _state = new uint[shape.StateLength];
        }

        shape.Reset(_state);
        _bytes.Clear();
        fixed (
            uint* state = _state,
                coefficients = _coefficients
        )
        fixed (byte* segment = &_segment[1])
        {
            for (int pass = 0; pass < passes.Length; pass++)
            {
                var writer = new DecisionWriter(segment, coefficients, CodingPass.PlaneOf(pass, planes) + fractionBits);
                CodingPass.Run(pass, ref writer, shape, state);
                int length = writer.Terminate();
                _bytes.AddRange(new ReadOnlySpan<byte>(segment, length));
                passes[pass] = new CodedPass(length, Math.ScaleB(writer.Gain * stepEnergy, -2 * fractionBits));
            }
        }

        return new CodedBlock(planes, passes, [.. _bytes]);
    }

    // Stores sign and magnitude in scan order, and returns all the magnitudes ORed together.
    private uint Load(Codeblock block, ReadOnlySpan<int> plane, int planeWidth)
    {
        uint allMagnitudes = 0;
        for (int y = 0; y < block.Height; y++)
        {
            int target = (y / StripeColumn.Rows * block.Width * StripeColumn.Rows) + (y % StripeColumn.Rows);
            foreach (int value in plane.Slice(((block.Y + y) * planeWidth) + block.X, block.Width))
            {
                uint magnitude = (uint)((value ^ (value >> 31)) - (value >> 31));
                allMagnitudes |= magnitude;
                _coefficients[target] = magnitude | ((uint)value & ~MagnitudeMask);
                target += StripeColumn.Rows;
            }
        }

        return allMagnitudes;
    }

    private struct DecisionWriter(byte* segment, uint* coefficients, int bit) : IDecisionCoder
    {
        private MqEncoder _mq = new(segment);

        public double Gain { get; private set; }

        public int Terminate() => _mq.Terminate();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Significance(uint* context, int coefficient)
        {
            uint symbol = BitOf(coefficient);
            _mq.Encode(context, symbol);
            return symbol;
        }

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
        public int Run(uint* contexts, int firstCoefficient)
        {
            uint rows =
                BitOf(firstCoefficient)
                | (BitOf(firstCoefficient + 1) << 1)
                | (BitOf(firstCoefficient + 2) << 2)
                | (BitOf(firstCoefficient + 3) << 3);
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

        // The decoder puts a coefficient in the middle of what it could still be.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int ErrorWhenKnownTo(uint value, int lowestBit) => (int)(value & ((1u << lowestBit) - 1)) - (1 << lowestBit >> 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly uint BitOf(int coefficient) => (coefficients[coefficient] >> bit) & 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void AddGain(long errorBefore, long errorAfter) => Gain += (errorBefore - errorAfter) * (errorBefore + errorAfter);
    }
}
