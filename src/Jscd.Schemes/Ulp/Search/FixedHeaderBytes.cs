using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>What the headers of every codestream that this scheme sends have in common, which is what checks a guess in them.</summary>
internal static class FixedHeaderBytes
{
    /// <summary>Above that of three components and eight levels, with precincts.</summary>
    public const int LongestMainHeader = 160;

    /// <summary>A byte of a header, if it is the same in all pictures.</summary>
    /// <param name="position">From the header's start.</param>
    /// <param name="packet">-1 for the main header.</param>
    /// <param name="style">What the main header said.</param>
    public static byte? At(int position, int packet, CodingStyle? style) =>
        (packet, position) switch
        {
            // SOC and SIZ, then the capabilities, and the offsets of the picture and of its tile (A.5.1).
            ( < 0, < 4) => (byte)(0xFF4FFF51 >> (8 * (3 - position))),
            ( < 0, 4 or 6 or 7 or (>= 16 and < 24) or (>= 32 and < 41)) => 0,

            // SOP, its length, and the packet's number (A.8.1).
            ( >= 0, < 6) when style!.HasStartOfPacketMarkers => (byte)((0xFF91_0004_0000 | (long)(ushort)packet) >> (8 * (5 - position))),
            _ => null,
        };

    /// <summary>Whether a whole codestream has all that this scheme's receiver takes for granted.</summary>
    public static bool AreAllIn(byte[] codestream)
    {
        if (TryReadMainHeader(codestream, codestream.Length) is not { } header)
        {
            return false;
        }

        bool HasItsMarker(int start, int packet) =>
            Enumerable
                .Range(0, PacketMarkers.Bytes)
                .All(place => At(place, packet, header.Style) is not { } due || codestream.ElementAtOrDefault(start + place) == due);
        IEnumerable<int> ends = CodestreamIndex.OfCodestream(codestream).PacketEnds.Select(end => end.Body);
        return ends.SkipLast(1).Prepend(header.PacketsStart).Select(HasItsMarker).All(hasMarker => hasMarker);
    }

    /// <returns>
    /// Null unless the bytes start with a main header that our encoder could have written for a codestream of this length.
    /// </returns>
    public static MainHeader? TryReadMainHeader(ReadOnlyMemory<byte> bytes, int streamLength)
    {
        for (int position = 0; position < Math.Min(bytes.Length, LongestMainHeader); position++)
        {
            if (At(position, -1, null) is { } expected && bytes.Span[position] != expected)
            {
                return null;
            }
        }

        try
        {
            MainHeader header = MainHeaderReader.Read(bytes[..Math.Min(bytes.Length, LongestMainHeader)]);
            List<byte> rewritten = [];
            int packetBytes = streamLength - header.PacketsStart - sizeof(Marker);
            MainHeaderWriter.Write(rewritten, header.Grid, header.Style, header.Quantisations[0], packetBytes);
            bool isOurs =
                header.Style is { Modes: BlockModes.Checkable, Progression: <= Progression.Rlcp, Layers: <= Jpeg2000Options.MaxLayers };
            return isOurs && bytes.Span.StartsWith(CollectionsMarshal.AsSpan(rewritten)) ? header : null;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
