namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>On every iteration, each bit that is vouched for gains its weight once more, and keeps it.</summary>
internal sealed class AdditiveRule(DataWords words, Func<int, float> weightOf) : IFeedbackRule
{
    private readonly bool[] _isVouched = new bool[words.DataLength];
    private readonly float[] _biases = words.BorrowZeros();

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

        words.BiasTogether(8L * _isVouched.AsSpan().Count(true), AddWeights);
    }

    private void AddWeights()
    {
        Span<float> signs = stackalloc float[8];
        for (int index = 0; index < _isVouched.Length; index++)
        {
            if (!_isVouched[index])
            {
                continue;
            }

            words.JudgedSigns(index, signs);
            for (int i = 0, bit = 8 * index; i < 8; i++, bit++)
            {
                _biases[bit] += weightOf(bit) * signs[i];
            }

            words.Bias(8 * index, _biases.AsSpan(8 * index, 8));
        }
    }
}
