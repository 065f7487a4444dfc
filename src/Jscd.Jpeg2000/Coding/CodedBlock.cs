using System.Runtime.InteropServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>One pass of a coded block.</summary>
/// <param name="Length">Bytes in its segment.</param>
/// <param name="DistortionGain">The squared error in the picture that decoding it removes.</param>
internal readonly record struct CodedPass(int Length, double DistortionGain);

/// <summary>The passes of a block that are coded so far, each terminated by itself, with their bytes end to end.</summary>
internal sealed class CodedBlock(int planes)
{
    private readonly List<CodedPass> _passes = [];
    private readonly List<byte> _bytes = [];

    public int Planes => planes;

    public ReadOnlySpan<CodedPass> Passes => CollectionsMarshal.AsSpan(_passes);

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(_bytes);

    public bool IsComplete => _passes.Count == CodingPass.CountFor(planes);

    public void Add(ReadOnlySpan<byte> segment, double distortionGain)
    {
        _passes.Add(new CodedPass(segment.Length, distortionGain));
        _bytes.AddRange(segment);
    }
}
