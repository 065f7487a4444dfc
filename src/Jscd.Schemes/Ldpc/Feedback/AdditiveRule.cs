namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>Pu et al., equation 12: on every iteration, each bit that is vouched for gains the weight once more, and keeps it.</summary>
internal sealed class AdditiveRule(DataWords words, float weight) : IFeedbackRule
{
    private readonly bool[] _isVouched = new bool[words.DataLength];
    private readonly float[] _biases = new float[8 * words.DataLength];

    public void Apply(LdpcVerdict verdict)
    {
        Mark(verdict.Revoked, false);
        Mark(verdict.Vouched, true);
        for (int bit = 0; bit < _biases.Length; bit++)
        {
            if (_isVouched[bit / 8] && words.IsOpen(bit))
            {
                words.Bias(bit, _biases[bit] += weight * words.SignOf(bit));
            }
        }
    }

    private void Mark(ByteRun[] runs, bool isVouched)
    {
        foreach (ByteRun run in runs)
        {
            _isVouched.AsSpan(run.Start, run.Length).Fill(isVouched);
        }
    }
}
