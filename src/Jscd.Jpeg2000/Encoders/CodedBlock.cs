using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>One pass of a coded block.</summary>
/// <param name="Length">Bytes in its segment, or that it adds to the block's one codeword.</param>
/// <param name="DistortionGain">The squared error in the picture that decoding it removes.</param>
internal readonly record struct CodedPass(int Length, double DistortionGain);

/// <summary>A block's passes so far: each terminated by itself with their bytes end to end, or as one codeword.</summary>
/// <remarks>Passes may be coded ahead of need. They stay hidden until they are asked for, so coding ahead changes no result.</remarks>
internal sealed class CodedBlock(int planes, bool restartsEachPass = true)
{
    private readonly List<CodedPass> _passes = [];
    private readonly List<byte> _bytes = [];
    private int _shown;
    private int _codedLength;

    public int Planes => planes;

    /// <summary>Null with RESTART. Otherwise it holds the bytes.</summary>
    public OpenCodeword? Codeword { get; } = restartsEachPass ? null : new();

    public ReadOnlySpan<CodedPass> Passes => Coded[.._shown];

    /// <summary>With the hidden ones.</summary>
    public ReadOnlySpan<CodedPass> Coded => CollectionsMarshal.AsSpan(_passes);

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    /// <summary>Of <see cref="Passes"/>.</summary>
    public int Length { get; private set; }

    public bool IsComplete => _shown == CodingPass.CountFor(planes);

    public void ShowNext() => Length += _passes[_shown++].Length;

    public void Add(ReadOnlySpan<byte> segment, double distortionGain)
    {
        _passes.Add(new CodedPass(segment.Length, distortionGain));
        _bytes.AddRange(segment);
    }

    /// <summary>Takes the pass that <see cref="Codeword"/> has just gained.</summary>
    public void Add(double distortionGain)
    {
        // An ending can be a byte shorter than the one before it, but rate control needs lengths that only grow.
        int added = Math.Max(0, Codeword!.LengthAfter(_passes.Count + 1) - _codedLength);
        _codedLength += added;
        _passes.Add(new CodedPass(added, distortionGain));
    }
}
