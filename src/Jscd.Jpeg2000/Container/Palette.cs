using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Container;

/// <summary>A palette box (I.5.3.4), which a component mapping box (I.5.3.5) uses to make channels of components.</summary>
internal sealed class Palette
{
    private const int MaxEntries = 1024;

    private readonly (int BitDepth, bool IsSigned, int[] Entries)[] _columns;

    public Palette(ByteReader fields)
    {
        (int entries, int columns) = (fields.UInt16(), fields.Byte());
        Refusal.DamagedIf(entries is 0 or > MaxEntries, "the palette's size is out of range");
        _columns = [.. fields.Take(columns).ToArray().Select(depth => ((depth & 0x7F) + 1, depth >= 0x80, new int[entries]))];
        for (int entry = 0; entry < entries; entry++)
        {
            foreach ((int bitDepth, bool isSigned, int[] values) in _columns)
            {
                Limits.Require(bitDepth, Limits.BitDepth, "bits in a palette entry");
                int value = 0;
                foreach (byte part in fields.Take((bitDepth + 7) / 8).Span)
                {
                    value = (value << 8) | part;
                }

                value <<= 32 - bitDepth;
                values[entry] = isSigned ? value >> (32 - bitDepth) : value >>> (32 - bitDepth);
            }
        }
    }

    public SamplePlane[] Map(SamplePlane[] components, ByteReader mapping)
    {
        Limits.Require(mapping.Remaining / 4, Limits.Components, "channels");
        (int Component, bool IsIndex, int Column)[] channels =
        [
            .. Enumerable.Range(0, mapping.Remaining / 4).Select(_ => (mapping.UInt16(), mapping.Byte() != 0, mapping.Byte())),
        ];
        Refusal.DamagedIf(
            channels is [] || channels.Any(each => each.Component >= components.Length || (each.IsIndex && each.Column >= _columns.Length)),
            "a channel is mapped from nothing"
        );
        Limits.Require(channels.Sum(each => (double)components[each.Component].Samples.Length), Limits.Samples, "samples");
        return [.. channels.Select(each => each.IsIndex ? LookUp(components[each.Component], each.Column) : components[each.Component])];
    }

    private SamplePlane LookUp(SamplePlane indices, int column)
    {
        (int bitDepth, bool isSigned, int[] entries) = _columns[column];
        var channel = new SamplePlane(indices.Format with { BitDepth = bitDepth, IsSigned = isSigned }, indices.Area);
        for (int i = 0; i < channel.Samples.Length; i++)
        {
            channel[i] = entries[Math.Clamp(indices[i], 0, entries.Length - 1)];
        }

        return channel;
    }
}
