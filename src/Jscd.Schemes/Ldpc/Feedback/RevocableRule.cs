namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>
/// A bit's prior is the channel's LLR, plus one weight for as long as it is vouched for. Nothing builds up, so the
/// code can still overturn a pass that was accepted by mistake.
/// </summary>
internal sealed class RevocableRule(DataWords words, float weight) : IFeedbackRule
{
    public void Apply(LdpcVerdict verdict)
    {
        Bias(verdict.Revoked, 0);
        Bias(verdict.Vouched, weight);
    }

    private void Bias(ByteRun[] runs, float magnitude)
    {
        foreach (ByteRun run in runs)
        {
            for (int bit = 8 * run.Start; bit < 8 * run.End; bit++)
            {
                if (words.IsOpen(bit))
                {
                    words.Bias(bit, magnitude * words.SignOf(bit));
                }
            }
        }
    }
}
