using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Jscd.Core;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>
/// A bit's prior is the channel's LLR, plus a weight for as long as it is vouched for. Nothing builds up, so the code
/// can still overturn a pass that was accepted by mistake. That is likelier while no later pass confirms it.
/// </summary>
internal sealed class RevocableRule(DataWords words, float weight, float unconfirmedShare) : IFeedbackRule
{
    private const int RunsInPiece = 128;

    public void Apply(JudgedRun[] changes)
    {
        words.PrepareToShare();
        words.BiasTogether(changes.Sum(run => 8L * run.Length), () =>
            Pieces.Share(changes.Length, RunsInPiece, (first, count) => Apply(changes.AsSpan(first, count)))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(ReadOnlySpan<JudgedRun> runs)
    {
        Span<float> batch = stackalloc float[DataWords.BatchBits];
        foreach (JudgedRun run in runs)
        {
            float magnitude = run.Standing == Standing.Confirmed ? weight : weight * unconfirmedShare;
            for (int first = 8 * run.Start; first < 8 * run.End; first += DataWords.BatchBits)
            {
                Span<float> biases = batch[..Math.Min(DataWords.BatchBits, (8 * run.End) - first)];
                if (run.Standing < Standing.Valid)
                {
                    words.Unbias(first, biases.Length);
                    continue;
                }

                words.JudgedSigns(first / 8, biases);
                TensorPrimitives.Multiply(biases, magnitude, biases);
                words.Bias(first, biases);
            }
        }
    }
}
