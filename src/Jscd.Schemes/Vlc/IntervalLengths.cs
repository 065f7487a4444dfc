using Jscd.Jpeg.Codes;

namespace Jscd.Schemes.Vlc;

/// <summary>The lengths in bits of a frame's intervals, each as its difference from the last, in the shortest Rice code.</summary>
internal static class IntervalLengths
{
    private const int ShiftBits = 5;
    private const int MaxShift = 30;

    public static void Write(BitWriter writer, BitRange[] intervals)
    {
        // The differences 0, -1, 1, -2 and so on are numbered from 0.
        int[] numbers =
        [
            .. intervals
                .Zip(intervals.Prepend(default), (next, last) => next.Length - last.Length)
                .Select(step => (step << 1) ^ (step >> 31)),
        ];
        int shift = Enumerable.Range(0, MaxShift + 1).MinBy(low => numbers.Sum(number => (long)(number >> low) + low));
        writer.Write(shift, ShiftBits);
        foreach (int number in numbers)
        {
            for (int high = number >> shift; high > 0; high--)
            {
                writer.Write(1, 1);
            }

            writer.Write(0, 1);
            writer.Write(number, shift);
        }
    }

    /// <returns>Null if the reader runs out, or the intervals do not fit the data.</returns>
    public static BitRange[]? Read(ref BitReader reader, int count, int firstBit, long dataBits)
    {
        int shift = reader.Read(ShiftBits);
        List<BitRange> intervals = [];
        for (BitRange last = new(firstBit, 0); intervals.Count < count; intervals.Add(last))
        {
            long high = 0;
            while (reader.ReadBit() == 1)
            {
                high++;
            }

            long number = (high << shift) + reader.Read(shift),
                length = last.Length + ((number >> 1) ^ -(number & 1));
            if (reader.Remaining < 0 || length < 0 || last.End + length > Math.Min(dataBits, int.MaxValue))
            {
                return null;
            }

            last = new BitRange(last.End, (int)length);
        }

        return [.. intervals];
    }
}
