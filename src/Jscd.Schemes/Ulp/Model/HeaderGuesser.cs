using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>Reads a stream's headers, and guesses across their holes from those that the picture before would have.</summary>
/// <remarks>A guess that is not sure still serves to search the blocks after it, which then settle its column.</remarks>
internal sealed class HeaderGuesser(ErasedStream stream, Findings findings, HoleLedger ledger, Jpeg2000Options options, Picture before)
{
    private const int EndMarkerBytes = 2;
    private const int MostBytesForBlock = 96;

    private byte[]? _mainHeader;
    private CodestreamIndex? _like;

    public long Steps { get; private set; }

    /// <summary>The ways to fill the header that the last reading ended with.</summary>
    public Filling[] Fillings { get; private set; } = [];

    /// <summary>The stream as far as its headers are known or guessed. Only they are to be read from it.</summary>
    /// <param name="mostSteps">For each packet's header.</param>
    /// <param name="lastStep">The value of <see cref="Steps"/> at which it must stop.</param>
    /// <param name="until">It reads no packet that starts after this offset.</param>
    public ReadOnlyMemory<byte> Read(long mostSteps, long lastStep, int until = int.MaxValue)
    {
        Fillings = [];
        var outline = new Outline(stream);
        outline.ExtendOver(start => stream.NextOpenHole(start, stream.Bytes.Length, findings.IsVerified));
        ClaimCertain(outline.RestsOnStream ? stream.Bytes.Length - EndMarkerBytes : 0, stream.Layout.Capacity, outline.KnownByte);
        if (outline.IsComplete || options.Layers > 1 || !TryPredict())
        {
            return outline.Bytes.AsMemory(0, outline.End).ToArray();
        }

        byte[] bytes = [.. stream.Bytes];
        _mainHeader!.CopyTo(bytes, 0);
        int end = Math.Max(outline.End, _mainHeader.Length);
        (int Precinct, int Layer)[] packets = [.. _like!.Layout.Packets()];
        for (int packet = Math.Max(0, outline.Packets.Count - 1); packet < packets.Length && Steps < lastStep && end <= until; packet++)
        {
            long steps = Math.Min(mostSteps, lastStep - Steps);
            if (!TryGuess(packet, packets[packet].Precinct, isLast: packet == packets.Length - 1, steps, bytes, ref end))
            {
                break;
            }
        }

        return bytes.AsMemory(0, end);
    }

    private void ClaimCertain(int start, int end, Func<int, byte?> valueAt) =>
        ledger.Claim(
            HoleLedger.Certain,
            [.. from hole in ledger.OpenHoles(start, end) let value = valueAt(hole) where value is not null select (hole, value.Value)]
        );

    // The main header is the same in every frame but for a length. What arrived of it shows whether that holds.
    private bool TryPredict()
    {
        if (_mainHeader is not null)
        {
            return _like is not null;
        }

        _mainHeader = [];
        Steps += before.Format.Samples;
        byte[] like;
        try
        {
            like = Jpeg2000Encoder.Encode(before, options with { BitsPerPixel = 8.0 * stream.Bytes.Length / before.Format.Pixels });
        }
        catch (InvalidInputException)
        {
            return false;
        }

        MainHeader main = MainHeaderReader.Read(like);
        List<byte> header = [];
        MainHeaderWriter.Write(
            header,
            main.Grid,
            main.Style,
            main.Quantisations[0],
            stream.Bytes.Length - main.PacketsStart - EndMarkerBytes
        );
        if (!Enumerable.Range(0, header.Count).Except(ledger.OpenHoles(0, header.Count)).All(at => stream.Bytes[at] == header[at]))
        {
            return false;
        }

        _mainHeader = [.. header];
        _like = CodestreamIndex.OfCodestream(like);
        ClaimCertain(0, header.Count, offset => header[offset]);
        return true;
    }

    // Says whether the next packet's place is now sure.
    private bool TryGuess(int packet, int precinct, bool isLast, long steps, byte[] bytes, ref int end)
    {
        CodingStyle style = _like!.Style;
        int last = bytes.Length - EndMarkerBytes;
        int start = end + (style.HasStartOfPacketMarkers ? PacketMarkers.Bytes : 0);
        int tail = style.HasEndOfHeaderMarkers ? sizeof(Marker) : 0;
        if (start >= last)
        {
            return false;
        }

        int owner = HoleLedger.Assumed - 1 - packet;
        int planned = Math.Min(last, start + (MostBytesForBlock * (1 + _like.Layout.Precincts[precinct].Grids.Sum(grid => grid.Count))));
        ledger.Plan(owner, [(start, planned)]);
        var search = new HeaderSearch(ledger, new HeaderModel(_like, precinct), start, planned, length =>
            isLast ? start + length + tail == last : start + length + tail < last
        );
        HeaderGuess? guess = search.Run(steps);
        Steps += search.Steps;
        Fillings =
        [
            .. from ending in search.Endings()
            let holes = ledger.OpenHoles(start, start + ending.Bytes.Length)
            select new Filling([.. holes.Select(hole => (hole, ending.Bytes[hole - start]))], ending.Metric),
        ];
        int sureEnd = start + (guess?.SureBytes ?? 0);
        ledger.Claim(owner, [.. ledger.OpenHoles(start, sureEnd).Select(hole => (hole, guess!.Bytes[hole - start]))]);
        if (guess?.BodyBytes is not { } body)
        {
            return false;
        }

        for (int offset = end; offset < start; offset++)
        {
            bytes[offset] = FixedHeaderBytes.At(offset - end, packet, style)!.Value;
        }

        ReadOnlySpan<byte> marker = [0xFF, unchecked((byte)Marker.EndOfPacketHeader)];
        guess.Bytes.CopyTo(bytes, start);
        marker[..tail].CopyTo(bytes.AsSpan(start + guess.Bytes.Length));
        end = start + guess.Bytes.Length + tail + body;
        return guess.SureBytes == guess.Bytes.Length;
    }
}
