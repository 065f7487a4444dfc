using Jscd.Core;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Knows which of the pass data the verdicts so far vouch for.</summary>
internal sealed class VouchedBits(DataWords words)
{
    private readonly bool[] _isByteVouched = new bool[words.DataLength];

    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _isByteVouched.AsSpan(run.Start, run.Length).Fill(run.Standing >= Standing.Valid);
        }
    }

    /// <summary>Whether all of a word's data is vouched for, and is still decided as it was judged.</summary>
    public bool Cover(int word)
    {
        ReadOnlySpan<byte> decisions = words.Decisions();
        foreach (int bit in words.Layout.BitsIn(word))
        {
            if (!_isByteVouched[bit / 8] || Bits.At(decisions, bit) != Bits.At(words.Judged, bit))
            {
                return false;
            }
        }

        return true;
    }
}
