using Jscd.Imaging.Video;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Jscd.Rtp.Control;

/// <summary>Reads a compound RTCP datagram. Packets of other kinds are stepped over.</summary>
internal static class ControlReader
{
    private const int BlockBytes = 24;

    /// <returns>Null if it is malformed.</returns>
    public static List<ControlMessage>? TryParse(ReadOnlySpan<byte> datagram)
    {
        List<ControlMessage> messages = [];
        do
        {
            int length = datagram.Length < 4 ? int.MaxValue : 4 + (4 * ReadUInt16BigEndian(datagram[2..]));
            if (length > datagram.Length || !RtpHeader.IsControl(datagram))
            {
                return null;
            }

            int end = length - ((datagram[0] & 0x20) != 0 ? datagram[length - 1] : 0);
            if (end < 4 || !TryRead(datagram[1], datagram[0] & 0x1F, datagram[4..end], messages))
            {
                return null;
            }

            datagram = datagram[length..];
        } while (!datagram.IsEmpty);
        return messages;
    }

    private static uint Word(ReadOnlySpan<byte> body, int index) => ReadUInt32BigEndian(body[(4 * index)..]);

    private static bool TryRead(int type, int count, ReadOnlySpan<byte> body, List<ControlMessage> messages)
    {
        switch (type)
        {
            case ControlTypes.SenderReport when body.Length >= 24:
                messages.Add(new SenderReport(Word(body, 0), ReadUInt64BigEndian(body[4..]), Word(body, 3), Word(body, 4), Word(body, 5)));
                return TryReadBlocks(body[24..], count, messages);
            case ControlTypes.ReceiverReport when body.Length >= 4:
                return TryReadBlocks(body[4..], count, messages);
            case ControlTypes.Goodbye when body.Length >= 4 * count:
                for (int source = 0; source < count; source++)
                {
                    messages.Add(new Goodbye(Word(body, source)));
                }

                return true;
            case ControlTypes.Application when count == Announcement.Version && body.Length >= 8 && body[4..].StartsWith(Announcement.Name):
                return TryReadAnnouncement(body, messages);
            case ControlTypes.TransportFeedback when count == ControlTypes.Nack && body.Length >= 12:
                messages.Add(new Nack(Word(body, 1), SequencesOf(body[8..])));
                return true;
            case ControlTypes.TransportFeedback when count == ControlTypes.Arrivals:
                return TryReadArrivals(body, messages);
            default:
                return type is not (ControlTypes.SenderReport or ControlTypes.ReceiverReport or ControlTypes.Goodbye);
        }
    }

    private static bool TryReadBlocks(ReadOnlySpan<byte> blocks, int count, List<ControlMessage> messages)
    {
        for (; count > 0 && blocks.Length >= BlockBytes; count--, blocks = blocks[BlockBytes..])
        {
            int lost = (int)(Word(blocks, 1) << 8) >> 8;
            messages.Add(
                new ReceiverReport(Word(blocks, 0), blocks[4], lost, Word(blocks, 2), Word(blocks, 3), Word(blocks, 4), Word(blocks, 5))
            );
        }

        return count == 0;
    }

    // Each entry names a packet, and has a bit for each of the 16 after it.
    private static ushort[] SequencesOf(ReadOnlySpan<byte> entries)
    {
        List<ushort> sequences = [];
        for (; entries.Length >= 4; entries = entries[4..])
        {
            ushort sequence = ReadUInt16BigEndian(entries);
            for (int wanted = (ReadUInt16BigEndian(entries[2..]) << 1) | 1; wanted != 0; wanted >>= 1, sequence++)
            {
                if ((wanted & 1) != 0)
                {
                    sequences.Add(sequence);
                }
            }
        }

        return [.. sequences];
    }

    private static bool TryReadArrivals(ReadOnlySpan<byte> body, List<ControlMessage> messages)
    {
        int count = body.Length < 16 ? int.MaxValue : ReadUInt16BigEndian(body[10..]);
        if (count > (body.Length - 16) / 2)
        {
            return false;
        }

        double?[] agesMs = new double?[count];
        for (int packet = 0; packet < count; packet++)
        {
            int field = ReadUInt16BigEndian(body[(12 + (2 * packet))..]);
            bool hasAge = (field & ControlTypes.HasArrived) != 0 && (field & ControlTypes.AgeMask) < ControlTypes.AgeOverRange;
            agesMs[packet] = hasAge ? (field & ControlTypes.AgeMask) * ControlTypes.AgeUnitMs : null;
        }

        messages.Add(new ArrivalReport(Word(body, 1), ReadUInt16BigEndian(body[8..]), agesMs, ReadUInt32BigEndian(body[^4..])));
        return true;
    }

    private static bool TryReadAnnouncement(ReadOnlySpan<byte> body, List<ControlMessage> messages)
    {
        if (body.Length < 32 || (int)Word(body, 2) < 1 || (int)Word(body, 3) < 1 || (int)Word(body, 4) < 0)
        {
            return false;
        }

        var rate = new FrameRate((int)Word(body, 2), (int)Word(body, 3));
        messages.Add(
            new Announcement(Word(body, 0), rate, body[26], (int)Word(body, 4), Word(body, 5), ReadUInt16BigEndian(body[24..]))
            {
                AreTrials = (body[27] & 1) != 0,
                WantsArrivals = (body[27] & 2) != 0,
                IsUneven = (body[27] & 4) != 0,
                RoundTripMs = Word(body, 7) is > 0 and var microseconds ? microseconds / 1000.0 : null,
            }
        );
        return true;
    }
}
