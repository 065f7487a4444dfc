using System.Buffers.Binary;
using System.Text;

namespace Jscd.Rtp.Control;

/// <summary>Writes a compound RTCP datagram: a report, the writer's name, and then any other messages.</summary>
internal sealed class ControlWriter
{
    private const int CanonicalName = 1;
    private const int MostLost = 0x7F_FFFF;

    private readonly List<uint> _words = [];
    private readonly uint _own;

    private ControlWriter(uint own) => _own = own;

    /// <param name="own">The writer's SSRC.</param>
    /// <param name="report">A <see cref="SenderReport"/> or a <see cref="ReceiverReport"/>.</param>
    /// <param name="others">A <see cref="Goodbye"/> goes last.</param>
    public static byte[] Compound(uint own, ControlMessage report, params ReadOnlySpan<ControlMessage> others)
    {
        var writer = new ControlWriter(own);
        writer.Add(report);
        writer.AddName();
        foreach (ControlMessage message in others)
        {
            writer.Add(message);
        }

        byte[] datagram = new byte[4 * writer._words.Count];
        for (int word = 0; word < writer._words.Count; word++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(datagram.AsSpan(4 * word), writer._words[word]);
        }

        return datagram;
    }

    private static IEnumerable<uint> EntriesOf(Nack nack)
    {
        for (int next = 0; next < nack.Sequences.Length;)
        {
            ushort first = nack.Sequences[next++];
            uint following = 0;
            for (; next < nack.Sequences.Length && (ushort)(nack.Sequences[next] - first) is >= 1 and <= 16 and var step; next++)
            {
                following |= 1u << (step - 1);
            }

            yield return ((uint)first << 16) | following;
        }
    }

    private static IEnumerable<uint> FieldsOf(ArrivalReport report)
    {
        static uint Field(double? ageMs) =>
            ageMs is { } ms
                ? ControlTypes.HasArrived | (uint)Math.Clamp(Math.Round(ms / ControlTypes.AgeUnitMs), 0, ControlTypes.AgeOverRange)
                : 0;
        return report.AgesMs.Chunk(2).Select(pair => (Field(pair[0]) << 16) | Field(pair.ElementAtOrDefault(1)));
    }

    private void Add(ControlMessage message)
    {
        switch (message)
        {
            case SenderReport sent:
                Add(
                    ControlTypes.SenderReport,
                    0,
                    [_own, (uint)(sent.NtpTime >> 32), (uint)sent.NtpTime, sent.Timestamp, sent.Packets, sent.PayloadBytes]
                );
                break;
            case ReceiverReport got:
                uint losses = ((uint)got.LostShare << 24) | ((uint)Math.Clamp(got.Lost, -MostLost, MostLost) & 0xFF_FFFF);
                Add(
                    ControlTypes.ReceiverReport,
                    1,
                    [_own, got.Ssrc, losses, got.Highest, got.JitterTicks, got.LastReport, got.SinceLastReport]
                );
                break;
            case Nack nack:
                Add(ControlTypes.TransportFeedback, ControlTypes.Nack, [_own, nack.Ssrc, .. EntriesOf(nack)]);
                break;
            case ArrivalReport arrivals:
                uint run = ((uint)arrivals.First << 16) | (uint)arrivals.AgesMs.Length;
                Add(
                    ControlTypes.TransportFeedback,
                    ControlTypes.Arrivals,
                    [_own, arrivals.Ssrc, run, .. FieldsOf(arrivals), arrivals.ShortTime]
                );
                break;
            case Announcement told:
                AddAnnouncement(told);
                break;
            case Goodbye:
                Add(ControlTypes.Goodbye, 1, [_own]);
                break;
        }
    }

    private void AddAnnouncement(Announcement told)
    {
        uint flags = (told.AreTrials ? 1u : 0) | (told.WantsArrivals ? 2u : 0) | (told.IsUneven ? 4u : 0);
        Add(
            ControlTypes.Application,
            Announcement.Version,
            [
                _own,
                BinaryPrimitives.ReadUInt32BigEndian(Announcement.Name),
                (uint)told.Rate.Frames,
                (uint)told.Rate.Seconds,
                (uint)told.NextFrame,
                told.NextTimestamp,
                ((uint)told.NextSequence << 16) | ((uint)told.Colour << 8) | flags,
                told.RoundTripMs is { } ms ? (uint)Math.Max(1, 1000 * ms) : 0,
            ]
        );
    }

    // The name says nothing of the user or the host.
    private void AddName()
    {
        byte[] name = Encoding.ASCII.GetBytes($"jscd-{_own:x8}");
        byte[] item = [CanonicalName, (byte)name.Length, .. name, 0];
        Add(ControlTypes.SourceDescription, 1, [_own, .. item.Chunk(4).Select(word => BinaryPrimitives.ReadUInt32BigEndian(word))]);
    }

    private void Add(int type, int count, uint[] body)
    {
        _words.Add(((uint)RtpHeader.Version << 30) | ((uint)count << 24) | ((uint)type << 16) | (uint)body.Length);
        _words.AddRange(body);
    }
}
