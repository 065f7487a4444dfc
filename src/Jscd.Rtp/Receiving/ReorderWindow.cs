namespace Jscd.Rtp.Receiving;

/// <summary>How long to wait for a packet that later ones have overtaken.</summary>
/// <remarks>
/// Every frame with a loss waits this long, so it should be no longer than the link needs. One that learns starts wide, narrows while
/// packets come in order, and widens at once when one does not. Where packets can be asked for, it starts narrow.
/// </remarks>
internal sealed class ReorderWindow(InletSettings settings)
{
    private const double LeastMs = 2;
    private const double FirstMs = 100;
    private const double MostMs = 500;
    private const double Margin = 2;

    // What is left after each frame.
    private const double FirstDecay = 0.85;
    private const double SeenDecay = 0.998;

    private double _firstMs = settings.Asks ? 0 : FirstMs;
    private double _seenMs;

    public double Ms =>
        settings.LearnsReordering ? Math.Max(Math.Max(settings.ReorderMs, LeastMs), Math.Max(_firstMs, _seenMs)) : settings.ReorderMs;

    public void Learn(double overtakenMs) => _seenMs = Math.Clamp(Margin * overtakenMs, _seenMs, MostMs);

    public void CountFrame()
    {
        _firstMs *= FirstDecay;
        _seenMs *= SeenDecay;
    }
}
