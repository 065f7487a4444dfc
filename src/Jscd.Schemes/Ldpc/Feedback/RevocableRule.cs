using System.Numerics.Tensors;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>
/// A bit's prior is the channel's LLR, plus a weight for as long as it is vouched for. Nothing builds up, so the code
/// can still overturn a pass that was accepted by mistake. That is likelier while no later pass confirms it.
/// </summary>
internal sealed class RevocableRule(DataWords words, float weight, float unconfirmedShare) : IFeedbackRule
{
    private readonly float[] _biases = new float[DataWords.BatchBits];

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
            for (int first = 8 * run.Start; first < 8 * run.End; first += DataWords.BatchBits)
            {
                Span<float> biases = _biases.AsSpan(0, Math.Min(DataWords.BatchBits, (8 * run.End) - first));
                words.JudgedSigns(first / 8, biases);
                TensorPrimitives.Multiply(biases, magnitude, biases);
                words.Bias(first, biases);
            }
        }
    }
}
