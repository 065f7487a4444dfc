namespace Jscd.Actors.Timing;

/// <summary>Keeps frames apart where a crowd makes the receiver stop decoding early. Such frames are in time, but damaged.</summary>
/// <remarks>The gap is a share of a frame's time at the stages, so by Little's law it is one over the mean crowd there.</remarks>
internal sealed class Headway
{
    private const double FirstShare = 0.6;
    private const double Rise = 1.15;
    private const double Fall = 0.985;

    // Below this it would hardly hold a frame back.
    private const double LeastShare = 0.25;

    private double _share;
    private double _nextMs = double.NegativeInfinity;

    public bool Allows(double atMs) => _share == 0 || atMs >= _nextMs;

    /// <summary>Frames are due only so often, so what one was held back beyond its gap counts toward the next one's.</summary>
    public void CountEntry(double atMs, double workMs, double intervalMs) =>
        _nextMs = Math.Clamp(_nextMs, atMs - intervalMs, atMs) + (_share * workMs);

    public void CountCutShort() => _share = Math.Clamp(Rise * _share, FirstShare, 1);

    public void CountWhole() => _share = _share < LeastShare ? 0 : Fall * _share;
}
