using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Remembers which passes are vouched for, and says what changes. It asks only about blocks whose bytes changed.</summary>
/// <param name="index">The frame's headers.</param>
/// <param name="validPasses">The detector: how many of a block's passes are valid.</param>
/// <param name="awaitsConfirmation">Trust a pass only once the next of its block is valid too. The last has none to wait for.</param>
internal sealed class Voucher(CodestreamIndex index, Func<int, int> validPasses, bool awaitsConfirmation)
{
    private const int Unchanged = int.MaxValue;

    private readonly int[] _vouchedPasses = new int[index.Layout.Blocks.Count];
    private readonly int[] _firstChangedPass = new int[index.Layout.Blocks.Count];

    public void NoteChange(Chunk pass) => _firstChangedPass[pass.Block] = Math.Min(_firstChangedPass[pass.Block], pass.FirstPass);

    public LdpcVerdict Judge()
    {
        List<ByteRun> vouched = [], revoked = [];
        for (int block = 0; block < _vouchedPasses.Length; block++)
        {
            if (_firstChangedPass[block] == Unchanged)
            {
                continue;
            }

            ReadOnlySpan<Chunk> passes = index.ChunksOf(block);
            int valid = validPasses(block), before = _vouchedPasses[block];
            int trusted = awaitsConfirmation && valid < passes.Length ? Math.Max(0, valid - 1) : valid;

            // A pass that changed and is still valid is vouched for anew, with its new bytes.
            Add(vouched, passes[Math.Min(trusted, Math.Min(before, _firstChangedPass[block]))..trusted]);
            Add(revoked, passes[Math.Min(trusted, before)..before]);
            (_vouchedPasses[block], _firstChangedPass[block]) = (trusted, Unchanged);
        }

        return new LdpcVerdict(ByteRun.Coalesce(vouched), ByteRun.Coalesce(revoked));
    }

    private static void Add(List<ByteRun> runs, ReadOnlySpan<Chunk> passes)
    {
        foreach (Chunk pass in passes)
        {
            runs.Add(new ByteRun(pass.Offset, pass.Length));
        }
    }
}
