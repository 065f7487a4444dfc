namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>
/// A bit's prior is the channel's LLR, plus a weight for as long as it is vouched for. Nothing builds up, so the code
/// can still overturn a pass that was accepted by mistake. That is likelier while no later pass confirms it.
/// </summary>
internal sealed class RevocableRule(DataWords words, float weight, float unconfirmedShare) : IFeedbackRule
{
    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            float magnitude = run.Standing switch
            {
                Standing.Confirmed => weight,
                Standing.Valid => weight * unconfirmedShare,
                _ => 0,
            };
            for (int bit = 8 * run.Start; bit < 8 * run.End; bit++)
            {
                if (words.IsOpen(bit))
                {
                    words.Bias(bit, magnitude * words.JudgedSignOf(bit));
                }
            }
        }
    }
}
