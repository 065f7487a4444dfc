using System.Text;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Container;

/// <summary>The boxes of a JP2 file (Annex I) that bear on its picture. Only the top level and the header box are looked into.</summary>
internal sealed class Jp2File
{
    private readonly Dictionary<string, ReadOnlyMemory<byte>> _header = [];

    /// <exception cref="InvalidInputException">It is of a related format, or there is no codestream to be found.</exception>
    public Jp2File(ReadOnlyMemory<byte> file)
    {
        string? brand = null;
        List<(string Type, ReadOnlyMemory<byte> Content)> strays = [];
        foreach ((string type, ReadOnlyMemory<byte> content) in Boxes(file))
        {
            if (type == "ftyp" && content.Length >= 4)
            {
                RequireReadable(brand = Encoding.Latin1.GetString(content.Span[..4]));
            }
            else if (type == "jp2h" && _header.Count == 0)
            {
                ReadHeader(content);
            }
            else if (type == "jp2c" && Codestream.IsEmpty)
            {
                Codestream = content;
            }
            else if (BearsOnPicture(type, content.Span))
            {
                strays.Add((type, content));
            }
        }

        if (Codestream.IsEmpty && brand == "jpx ")
        {
            throw Refusal.Extensions();
        }

        IsDamaged = _header.Count == 0 || !HeaderSettings.IsCodestream(Codestream.Span);

        // Some writers give the header box too short a length, which leaves its last boxes outside it.
        StrayBoxes = [.. strays.Where(box => _header.TryAdd(box.Type, box.Content)).Select(box => box.Type)];
        if (!HeaderSettings.IsCodestream(Codestream.Span))
        {
            int start = file.Span.IndexOf(HeaderSettings.Signature);
            Codestream = start >= 0 ? file[start..] : throw new InvalidInputException("the JP2 file is cut short or has no codestream");
        }
    }

    /// <summary>The first, if there are several.</summary>
    public ReadOnlyMemory<byte> Codestream { get; }

    /// <summary>Whether the header box is missing, or the codestream had to be searched for.</summary>
    public bool IsDamaged { get; }

    /// <summary>The types of those that belong in the header box, but were taken from outside it.</summary>
    public string[] StrayBoxes { get; }

    /// <summary>All boxes that bear on the picture, to compare with another file's.</summary>
    public string HeaderText => string.Concat(_header.Select(box => $"{box.Key}{Convert.ToHexString(box.Value.Span)} "));

    public static bool Starts(ReadOnlySpan<byte> start) => start is [0, 0, 0, 12, (byte)'j', (byte)'P', ..];

    /// <summary>The content of a box within the header box, if it is there.</summary>
    public ByteReader? Header(string type) => _header.TryGetValue(type, out ReadOnlyMemory<byte> content) ? new ByteReader(content) : null;

    // I.4. A box that claims more than there is gets what there is, since the file may be cut short.
    private static IEnumerable<(string Type, ReadOnlyMemory<byte> Content)> Boxes(ReadOnlyMemory<byte> rest)
    {
        while (rest.Length >= 8)
        {
            var fields = new ByteReader(rest);
            ulong length = (ulong)fields.UInt32();
            string type = Encoding.Latin1.GetString(fields.Take(4).Span);
            length = length == 1 && fields.Remaining >= 8 ? ((ulong)fields.UInt32() << 32) | (uint)fields.UInt32() : length;
            int end = length == 0 ? rest.Length : (int)Math.Min(length, (ulong)rest.Length);
            if (end < fields.Position)
            {
                yield break;
            }

            yield return (type, rest[fields.Position..end]);
            rest = rest[end..];
        }
    }

    private static void RequireReadable(string brand)
    {
        InvalidInputException? refusal = brand switch
        {
            "jph " => Refusal.HighThroughput(),
            "mjp2" or "mj2s" => Refusal.Unsupported("Motion JPEG 2000 (Part 3)"),
            "jpm " => Refusal.Unsupported("the compound format JPM (Part 6)"),
            _ => null,
        };
        if (refusal is not null)
        {
            throw refusal;
        }
    }

    private static bool BearsOnPicture(string type, ReadOnlySpan<byte> content) =>
        type is "ihdr" or "pclr" or "cmap" or "cdef" || (type == "colr" && (content is [1 or 2, ..] || IsInkProfile(content)));

    // Part 2 lets a file have any profile. Only one for CMYK cannot be done without.
    private static bool IsInkProfile(ReadOnlySpan<byte> content) =>
        content is [3, _, _, .. var profile] && Colour.IccProfile.IsForInks(profile);

    // I.5.3.3. Of several colour specifications, the first whose method Part 1 knows is the one that counts.
    private void ReadHeader(ReadOnlyMemory<byte> boxes)
    {
        foreach ((string type, ReadOnlyMemory<byte> content) in Boxes(boxes))
        {
            if (BearsOnPicture(type, content.Span))
            {
                _header.TryAdd(type, content);
            }
        }
    }
}
