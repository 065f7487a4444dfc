namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>On every iteration, each bit that is vouched for gains its weight once more, and keeps it.</summary>
internal sealed class AdditiveRule(DataWords words, Func<int, float> weightOf) : IFeedbackRule
{
    private readonly bool[] _isVouched = new bool[words.DataLength];
    private readonly float[] _biases = new float[8 * words.DataLength];

    /// <summary>Pu et al., equation 12: one weight for all bits.</summary>
    public static AdditiveRule Fixed(DataWords words, float weight) => new(words, _ => weight);

    /// <summary>Liu and Daut, equations 9 and 10: the weight is divided by the bit's fading gain, or else by the mean gain.</summary>
    public static AdditiveRule Adaptive(DataWords words, float weight, float meanGain) =>
        new(words, bit => weight / (words.GainOf(bit) ?? meanGain));

    public void Apply(JudgedRun[] changes)
    {
        foreach (JudgedRun run in changes)
        {
            _isVouched.AsSpan(run.Start, run.Length).Fill(run.Standing >= Standing.Valid);
        }

        for (int bit = 0; bit < _biases.Length; bit++)
        {
            if (_isVouched[bit / 8] && words.IsOpen(bit))
            {
                words.Bias(bit, _biases[bit] += weightOf(bit) * words.JudgedSignOf(bit));
            }
        }
    }
}
