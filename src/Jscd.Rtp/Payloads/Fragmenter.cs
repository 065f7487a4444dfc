using Jscd.Core;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Rtp.Payloads;

/// <summary>Cuts a codestream of one tile into RFC 5371 payloads.</summary>
/// <remarks>
/// The main header goes alone. After it, a unit runs from one SOP marker to the next. A payload holds whole units or a part of
/// one, so that a receiver can pick up again after a loss.
/// </remarks>
internal static class Fragmenter
{
    public static byte[][] Cut(byte[] codestream, int payloadBytes)
    {
        if (codestream.Length > Fragment.MostFrameBytes)
        {
            throw new InvalidInputException(
                $"a frame has {codestream.Length} bytes, and RFC 5371 carries at most {Fragment.MostFrameBytes}; lower its budget"
            );
        }

        int room = payloadBytes - Fragment.HeaderBytes;
        int headerEnd = HoledCodestream.MainHeaderLength(codestream);
        List<byte[]> payloads = [];
        for (int start = 0, end; start < headerEnd; start = end)
        {
            end = EndOfPart(codestream, start, headerEnd, room);
            MainHeaderPart last = start == 0 ? MainHeaderPart.Whole : MainHeaderPart.End;
            payloads.Add(Fragment.Of(codestream, start, end, end == headerEnd ? last : MainHeaderPart.Some));
        }

        for (int start = headerEnd; start < codestream.Length;)
        {
            int unitsEnd = EndOfUnits(codestream, start, room);
            for (int end; start < unitsEnd; start = end)
            {
                end = EndOfPart(codestream, start, unitsEnd, room);
                payloads.Add(Fragment.Of(codestream, start, end, MainHeaderPart.None));
            }
        }

        return [.. payloads];
    }

    // As many as fit, and at least one.
    private static int EndOfUnits(byte[] codestream, int start, int room)
    {
        int After(int unit) =>
            codestream.AsSpan(unit + 1).IndexOf(PacketMarkers.Signature) is >= 0 and int distance ? unit + 1 + distance : codestream.Length;
        int end = After(start);
        while (end < codestream.Length && After(end) is int next && next - start <= room)
        {
            end = next;
        }

        return end;
    }

    // Coded data may hold the bytes of an SOC marker, and GStreamer takes a payload that starts with them for a new frame.
    private static int EndOfPart(byte[] codestream, int start, int unitEnd, int room)
    {
        int end = Math.Min(unitEnd, start + room);
        return end < unitEnd && codestream.AsSpan(end) is [0xFF, 0x4F, ..] ? end - 1 : end;
    }
}
