namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Picks, in each rejected pass, the bits that are likeliest to be its only error, for the source decoder to try flipping.</summary>
internal sealed class SuspectFinder(DataWords words, int suspectsInPass)
{
    // The check accepts a few in a hundred wrong flips, so a flip much less likely than that does more harm than good.
    private const double LeastChance = 0.01;

    private readonly Standing[] _standings = new Standing[words.DataLength];
    private readonly List<JudgedRun> _rejected = [];
    private readonly (int Bit, float Odds)[] _weakest = new (int, float)[suspectsInPass];
    private readonly List<int> _suspects = [];

    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _standings.AsSpan(run.Start, run.Length).Fill(run.Standing);
        }

        _rejected.RemoveAll(run => _standings[run.Start] != Standing.Rejected);
        _rejected.AddRange(changes.Where(run => run.Standing == Standing.Rejected));
    }

    /// <summary>Pass by pass, with the likeliest of each first.</summary>
    public int[] Find()
    {
        _suspects.Clear();
        _rejected.ForEach(AddSuspects);
        return [.. _suspects];
    }

    // With odds o against each bit, the chance that bit i is the only error, given that there is one, is o_i / (product(1 + o) - 1).
    private void AddSuspects(JudgedRun pass)
    {
        Array.Clear(_weakest);
        double product = 1;
        for (int bit = 8 * pass.Start; bit < 8 * pass.End && LeastChance * (product - 1) <= 1; bit++)
        {
            float odds = words.OddsAgainst(bit);
            product *= 1 + (double)odds;
            if (odds > _weakest[^1].Odds)
            {
                int place = _weakest.Length - 1;
                for (; place > 0 && _weakest[place - 1].Odds < odds; place--)
                {
                    _weakest[place] = _weakest[place - 1];
                }

                _weakest[place] = (bit, odds);
            }
        }

        foreach ((int bit, float odds) in _weakest)
        {
            if (odds > LeastChance * (product - 1))
            {
                _suspects.Add(bit);
            }
        }
    }
}
