using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Reads the passes that bypass the MQ coder (D.6). Each decision is one bit, and a zero is stuffed after each 0xFF.</summary>
internal unsafe struct RawDecisionReader(byte* segment, int length, uint* magnitudes) : IDecisionCoder
{
    private readonly byte* _end = segment + length;
    private byte* _next = segment;
    private uint _byte;
    private int _bitsLeft;

    public uint PlaneBit { get; set; }

    /// <summary>Whether it has needed bits from past the segment's end.</summary>
    public readonly bool IsPastEnd => _next > _end;

    public uint Significance(uint* context, nuint coefficient) => Read();

    public uint Sign(uint* context, uint predicted, nuint coefficient)
    {
        magnitudes[coefficient] = PlaneBit;
        return Read();
    }

    public void Refinement(uint* context, nuint coefficient) =>
        magnitudes[coefficient] = (magnitudes[coefficient] & ~((2 * PlaneBit) - 1)) | (Read() * PlaneBit);

    // Short cuts and runs belong to the clean-up pass, which is never raw.
    public readonly bool TrySkipZero(uint* context, nuint coefficient) => throw new UnreachableException();

    public readonly bool TrySkipRun(uint* contexts, nuint firstCoefficient) => throw new UnreachableException();

    public readonly int Run(uint* contexts, nuint firstCoefficient) => throw new UnreachableException();

    // An encoder may leave out a last 0xFF, so the segment goes on as ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Read()
    {
        if (_bitsLeft == 0)
        {
            _bitsLeft = _byte == 0xFF ? 7 : 8;
            _byte = _next < _end ? *_next : 0xFFu;
            _next++;
        }

        return (_byte >> --_bitsLeft) & 1;
    }
}
