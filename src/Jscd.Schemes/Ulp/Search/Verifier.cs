using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>Runs the JPEG 2000 check on passes of the stream as it stands, and counts the work.</summary>
internal sealed class Verifier(ErasedStream stream, Outline outline)
{
    // The search moves along the stream, so only the blocks near its place need their saved states.
    private readonly PassTester?[] _testers = new PassTester?[64];

    /// <summary>In bytes decoded. Other work is charged as the bytes that would take as long.</summary>
    public long Work { get; set; }

    /// <summary>The candidates that were put to the JPEG 2000 decoder.</summary>
    public long Verifications { get; set; }

    /// <summary>Checks a pass, and those before it in its block.</summary>
    /// <returns>Null if all are valid. Otherwise no change from that offset on can mend the first that is not.</returns>
    public int? FailureUpTo(Chunk pass) => FailureUpTo(pass, stream.Bytes.Length);

    /// <summary>The same for a pass ahead of the search. It finds nothing while going back has dropped the header that places it.</summary>
    public int? FailureAhead(Chunk pass) => pass.FirstPass < outline.PassesOf(pass.Block).Length ? FailureUpTo(pass) : null;

    /// <summary>
    /// How much a block's bytes before a horizon look like a picture's, in bits. Null if one of its passes fails by then.
    /// </summary>
    public int? SavedBits(int block, int horizon)
    {
        ReadOnlySpan<Chunk> passes = outline.PassesOf(block);
        while (passes[^1].Offset >= horizon)
        {
            passes = passes[..^1];
        }

        Verifications++;
        return FailureUpTo(passes[^1], horizon) is null ? TesterOf(block).SavedBits(passes.Length) : null;
    }

    private PassTester TesterOf(int block) => _testers[block % _testers.Length] ??= new PassTester();

    private int? FailureUpTo(Chunk pass, int horizon)
    {
        PassTester tester = TesterOf(pass.Block);
        long before = tester.Work;
        int? failure = tester.FirstFailure(
            outline.Layout!.Blocks[pass.Block],
            outline.PassesOf(pass.Block)[..(pass.FirstPass + 1)],
            stream.Bytes.AsSpan(0, horizon)
        );
        Work += 1 + tester.Work - before;
        return failure;
    }
}
