using System.Net;
using Jscd.Rtp.Control;

namespace Jscd.Rtp.Receiving;

/// <summary>Says when a frame was captured, on the receiver's clock.</summary>
/// <remarks>
/// Sender reports tell that exactly, but only if the two wall clocks agree. Otherwise a frame counts as captured when it would have
/// begun to arrive, had it been as quick as the quickest so far.
/// </remarks>
internal sealed class CaptureClock(CaptureTime rule)
{
    // More than two crystals drift apart.
    private const double Drift = 1e-3;
    private const double LeastTransitMs = -1;
    private const double MostTransitMs = 10_000;

    private (long Ticks, double AtMs)? _reported;
    private (long Ticks, double AtMs)? _latest;
    private double _leastLagMs;

    public bool FollowsSender => _reported is not null;

    /// <summary>How long the latest sender report was under way, if the clocks are taken to agree.</summary>
    public double? TransitMs { get; private set; }

    public void Hear(HeardControl heard, SenderReport report, long ticks)
    {
        double transitMs = NtpTime.MsBetween(report.NtpTime, NtpTime.Of(heard.UnixMs));
        bool isSameClock = IPAddress.IsLoopback(heard.From.Address) && transitMs is >= LeastTransitMs and <= MostTransitMs;
        if (rule == CaptureTime.Sender || (rule == CaptureTime.Auto && isSameClock))
        {
            _reported = (ticks, heard.AtMs - transitMs);
            TransitMs = Math.Max(0, transitMs);
        }
    }

    /// <summary>Takes the first packet of a frame, and returns <see cref="ByArrival"/>. A timestamp that stands still tells nothing.</summary>
    public double Begin(long ticks, double atMs)
    {
        double lagMs = atMs - MsOf(ticks);
        _leastLagMs =
            _latest is { } latest && ticks != latest.Ticks ? Math.Min(lagMs, _leastLagMs + (Drift * (atMs - latest.AtMs))) : lagMs;
        _latest = (ticks, atMs);
        return ByArrival(ticks);
    }

    public double ByArrival(long ticks) => MsOf(ticks) + _leastLagMs;

    public double DueMs(HeldFrame frame) => _reported is { } known ? known.AtMs + MsOf(frame.Ticks - known.Ticks) : frame.ArrivalDueMs;

    private static double MsOf(long ticks) => (double)ticks / RtpHeader.TicksPerMs;
}
