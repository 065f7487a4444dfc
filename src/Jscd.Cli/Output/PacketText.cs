using System.Text.Json;
using Jscd.Actors;
using Jscd.Actors.RealPackets;
using Jscd.Actors.Relaying;
using Jscd.Core;
using Jscd.Rtp.Receiving;
using Jscd.Studies.Results;
using static Jscd.Studies.Results.Figures;

namespace Jscd.Cli.Output;

/// <summary>What send, receive and relay say of their packets.</summary>
internal static class PacketText
{
    public static void Save<TSummary>(TSummary summary, Scenario scenario, ResultFolder folder)
    {
        folder.Remove(RunOutput.FileNames);
        folder.Write(ResultFolder.Summary, $"{JsonSerializer.Serialize(summary, RunSummary.JsonOptions)}\n");
        folder.Write(ResultFolder.ScenarioFile, scenario.ToHocon());
    }

    public static IEnumerable<string> Lines(SendSummary sent, string where)
    {
        yield return $"{Count(sent.Frames.Delivered, "frame")} went to {where} as {sent.Payload}, in {Count(sent.Packets, "packet")} "
            + $"and {sent.WireBytes / 1000.0:0.0} kB on the wire.";
        if (sent.Frames.Delivered < sent.Frames.Sent)
        {
            yield return $"{sent.Frames.Late} more were already too late, and {sent.Frames.Dropped} were dropped at the source.";
        }

        if (sent is { ReportedLost: { } lost, RoundTripMs: { } roundTripMs })
        {
            yield return $"The receiver reported {Count(lost, "packet")} lost, over a round trip of {roundTripMs:0.0} ms.";
        }

        if (sent.ResentPackets + sent.RefusedPackets > 0)
        {
            yield return $"{sent.ResentPackets} were sent again, which is {100 * sent.Retransmitted:0.0}% more. "
                + $"{sent.RefusedPackets} were refused, as too late or beyond retransmit.rounds.";
        }

        if (sent.Unsent > 0)
        {
            yield return $"The system would not send {Count(sent.Unsent, "datagram")}.";
        }
    }

    public static IEnumerable<string> Lines(RelaySummary relayed)
    {
        foreach ((string way, LegCounts leg) in ((string, LegCounts)[])[("Forward", relayed.Forward), ("Back", relayed.Back)])
        {
            yield return $"{way}: {Count(leg.Packets, "packet")} came and {leg.Delivered} went on. {leg.Lost} were lost, "
                + $"{leg.Overflowed} met a full queue, {leg.Duplicated} were doubled, and the relay itself dropped {leg.Dropped}.";
        }

        if (relayed.BehindMs is { } behind)
        {
            yield return $"They went on {behind.P50:0.00} ms after their time at the median, and {behind.P99:0.00} ms at the 99th percentile.";
        }
    }

    public static IEnumerable<Note> Notes(RunSummary summary)
    {
        if (summary is not { Rtp: { } counts, Link: { } link })
        {
            yield break;
        }

        yield return $"Of {Count(link.Packets, "packet")}, {link.Lost} were lost ({100 * link.LossRate:0.0}%)"
            + (counts.Requests > 0 ? $", and {counts.Resent} of those came on request" : "")
            + (counts.Streams > 1 ? $". The stream began {counts.Streams} times." : ".");
        if (counts.Strays + counts.Duplicates + counts.Oversized + counts.Malformed > 0)
        {
            yield return $"Datagrams set aside: {counts.Strays} stray, {counts.Duplicates} duplicated, "
                + $"{counts.Oversized} oversized and {counts.Malformed} malformed.";
        }

        if (summary.Frames.Sent - counts.FramesTimedBySender is > 0 and int untimed)
        {
            yield return Note.Warning(
                $"The capture time of {Count(untimed, "frame")} is not known, so latency and the deadline leave out "
                    + "the encoder and the link's least delay. See rtp.capture-time."
            );
        }
    }

    /// <summary>A capture with no stream in it is bad input. A port at which none came is a failure.</summary>
    public static Exception NoStream(InletCounts counts, string? pcap)
    {
        string found = $"no JPEG 2000 stream in RTP, among {Count(counts.Datagrams, "UDP datagram")}";
        return pcap is null ? new IOException($"there came {found}") : new InvalidInputException($"{pcap}: there is {found}");
    }
}
