using System.Runtime.InteropServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>One pass of a coded block.</summary>
/// <param name="Length">Bytes in its segment, or that it adds to the block's one codeword.</param>
/// <param name="DistortionGain">The squared error in the picture that decoding it removes.</param>
internal readonly record struct CodedPass(int Length, double DistortionGain);

/// <summary>A block's passes so far: each terminated by itself with their bytes end to end, or as one codeword.</summary>
internal sealed class CodedBlock(int planes, bool restartsEachPass = true)
{
    private readonly List<CodedPass> _passes = [];
    private readonly List<byte> _bytes = [];

    public int Planes => planes;

    /// <summary>Null with RESTART. Otherwise it holds the bytes.</summary>
    public OpenCodeword? Codeword { get; } = restartsEachPass ? null : new();

    public ReadOnlySpan<CodedPass> Passes => CollectionsMarshal.AsSpan(_passes);

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    /// <summary>Of all its passes.</summary>
    public int Length { get; private set; }

    public bool IsComplete => _passes.Count == CodingPass.CountFor(planes);

    public void Add(ReadOnlySpan<byte> segment, double distortionGain)
    {
        _passes.Add(new CodedPass(segment.Length, distortionGain));
        _bytes.AddRange(segment);
        Length += segment.Length;
    }

    /// <summary>Takes the pass that <see cref="Codeword"/> has just gained.</summary>
    public void Add(double distortionGain)
    {
        // An ending can be a byte shorter than the one before it, but rate control needs lengths that only grow.
        int added = Math.Max(0, Codeword!.LengthAfter(_passes.Count + 1) - Length);
        Length += added;
        _passes.Add(new CodedPass(added, distortionGain));
    }
}
