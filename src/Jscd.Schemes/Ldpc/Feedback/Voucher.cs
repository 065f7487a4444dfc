using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Remembers the standing of each pass, and says what changes. It asks only about blocks whose bytes changed.</summary>
/// <param name="index">The frame's headers.</param>
/// <param name="validPasses">The detector: how many of a block's passes are valid.</param>
internal sealed class Voucher(CodestreamIndex index, Func<int, int> validPasses)
{
    private const int Unchanged = int.MaxValue;

    // Before the first verdict, no pass is even rejected.
    private readonly int[] _validPasses = [.. Enumerable.Repeat(-1, index.Layout.Blocks.Count)];
    private readonly int[] _firstChangedPass = new int[index.Layout.Blocks.Count];

    public void NoteChange(Chunk pass) => _firstChangedPass[pass.Block] = Math.Min(_firstChangedPass[pass.Block], pass.FirstPass);

    /// <summary>The runs whose standing changed, in rising order.</summary>
    public JudgedRun[] Judge()
    {
        List<JudgedRun> runs = [];
        for (int block = 0; block < _validPasses.Length; block++)
        {
            if (_firstChangedPass[block] == Unchanged)
            {
                continue;
            }

            int valid = validPasses(block);
            foreach (Chunk pass in index.ChunksOf(block))
            {
                // A pass that may have changed and is still valid is vouched for anew, with its new bytes.
                Standing standing = StandingOf(pass, valid);
                bool isNews =
                    standing != StandingOf(pass, _validPasses[block])
                    || (standing >= Standing.Valid && pass.FirstPass >= _firstChangedPass[block]);
                if (isNews && pass.Length > 0)
                {
                    runs.Add(new JudgedRun(pass.Offset, pass.Length, standing));
                }
            }

            (_validPasses[block], _firstChangedPass[block]) = (valid, Unchanged);
        }

        return Coalesce(runs);
    }

    private static Standing StandingOf(Chunk pass, int validPasses) =>
        (validPasses - pass.FirstPass) switch
        {
            < 0 => Standing.Unknown,
            0 => Standing.Rejected,
            1 => Standing.Valid,
            _ => Standing.Confirmed,
        };

    // Rejected passes stay apart, since each has an error of its own.
    private static JudgedRun[] Coalesce(List<JudgedRun> runs)
    {
        List<JudgedRun> joined = [];
        foreach (JudgedRun run in runs.OrderBy(run => run.Start))
        {
            if (joined is [.., var last] && last.End == run.Start && last.Standing == run.Standing && run.Standing != Standing.Rejected)
            {
                joined[^1] = last with { Length = last.Length + run.Length };
            }
            else
            {
                joined.Add(run);
            }
        }

        return [.. joined];
    }
}
