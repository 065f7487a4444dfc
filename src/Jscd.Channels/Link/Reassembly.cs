namespace Jscd.Channels.Link;

internal readonly record struct PacketArrival(double AtMs, int Packet);

/// <summary>Says when a receiver stops waiting for a frame's packets. It goes only by those that have come, and by its clock.</summary>
internal static class Reassembly
{
    /// <summary>How long after the answer to a request is due a receiver takes its packets for lost.</summary>
    public static double OverdueMs(double roundTripMs) => Math.Max(5, roundTripMs / 10);

    /// <param name="link">Gives the reordering that a receiver allows for, and its time-out.</param>
    /// <param name="arrivals">In the order of time.</param>
    /// <param name="packets">How many the frame has.</param>
    /// <param name="latestMs">When the receiver gives up whatever has come.</param>
    public static double EndMs(LinkSettings link, ReadOnlySpan<PacketArrival> arrivals, int packets, double latestMs)
    {
        bool[] hasCome = new bool[packets];
        int missing = packets;
        double silentAtMs = double.PositiveInfinity;
        foreach ((double atMs, int packet) in arrivals)
        {
            if (atMs > Math.Min(latestMs, silentAtMs))
            {
                break;
            }

            missing -= hasCome[packet] ? 0 : 1;
            hasCome[packet] = true;
            if (missing == 0)
            {
                return atMs;
            }

            silentAtMs = atMs + link.TimeOutMs ?? double.PositiveInfinity;
            if (packet == packets - 1)
            {
                latestMs = Math.Min(latestMs, atMs + link.ReorderWindowMs);
            }
        }

        return Math.Min(latestMs, silentAtMs);
    }
}
