using Jscd.Core;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;

namespace Jscd.Tests.Jpeg;

/// <summary>Cuts a file's entropy-coded data into restart intervals, and takes out the stuffing.</summary>
internal static class RestartMarkers
{
    private const int Cycle = 8;

    // A marker whose number is further ahead than this is more likely damage than the end of so many lost intervals.
    private const int MaxLostMarkers = 2;

    public static CodedScan Split(ScanFormat format, ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > int.MaxValue / 16)
        {
            throw new InvalidInputException("JPEG files of more than 128 MB are not supported");
        }

        var intervals = new BitRange[format.Layout.Intervals];
        List<byte> data = new(bytes.Length);
        (int interval, int start) = (0, 0);
        for (int i = 0; i < bytes.Length; i++)
        {
            JpegMarker? marker = bytes[i] == 0xFF && i + 1 < bytes.Length ? (JpegMarker)bytes[i + 1] : null;
            int lost = ((marker - JpegMarker.FirstRestart ?? 0) - interval) & (Cycle - 1);
            if (
                marker is >= JpegMarker.FirstRestart and <= JpegMarker.LastRestart
                && lost <= MaxLostMarkers
                && interval + lost + 1 < intervals.Length
            )
            {
                intervals[interval] = new BitRange(start, (8 * data.Count) - start);
                (interval, start, i) = (interval + lost + 1, 8 * data.Count, i + 1);
            }
            else if (marker == JpegMarker.EndOfImage && interval + 1 == intervals.Length)
            {
                break;
            }
            else if (marker != JpegMarker.Fill)
            {
                data.Add(bytes[i]);
                i += marker == JpegMarker.Stuffing ? 1 : 0;
            }
        }

        intervals[interval] = new BitRange(start, (8 * data.Count) - start);
        return new CodedScan(format, [.. data], intervals, Amplitudes: [], PaddingBits: 7);
    }
}
