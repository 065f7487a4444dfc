using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>A packet whose header has been read. The main header counts as one with no passes.</summary>
internal readonly record struct OutlinePacket(int Start, int HeaderEnd, int End, int FirstPass);

/// <summary>Where the passes lie, as far as the headers have been read. Those that rest on a guess can be dropped and read again.</summary>
internal sealed class Outline
{
    private const int EndMarkerBytes = 2;

    private readonly bool _isGiven;
    private readonly List<Chunk> _header = [];
    private readonly Dictionary<int, PrecinctReader> _readers = [];
    private readonly Dictionary<(int Precinct, int Layer), int> _packetStarts = [];
    private (int Precinct, int Layer)[] _order = [];
    private List<Chunk>?[] _passesOf = [];
    private MainHeader? _main;

    public Outline(ErasedStream stream)
    {
        byte[]? given = stream.Opening.IdealHeaders is { } bytes && Preamble.Parse(bytes) is { } preamble
            && preamble.DataLength + preamble.Headers.Length == stream.Bytes.Length
                ? new SplitCodestream(preamble.Headers, new byte[preamble.DataLength]).Join()
                : null;
        (_isGiven, Bytes) = (given is not null, given ?? stream.Bytes);
        ExtendOver(_ => _isGiven ? Bytes.Length : stream.NextHole(End, Bytes.Length));
    }

    /// <summary>What the headers are read from: the stream itself, or else ideal headers, each in its place.</summary>
    public byte[] Bytes { get; }

    /// <summary>Null until the main header is read.</summary>
    public TileLayout? Layout { get; private set; }

    public List<OutlinePacket> Packets { get; } = [];

    /// <summary>In the order of the stream.</summary>
    public List<Chunk> Passes { get; } = [];

    /// <summary>Changes whenever the outline does.</summary>
    public int Version { get; private set; }

    /// <summary>Where the next header starts.</summary>
    public int End => Packets is [.., var last] ? last.End : 0;

    public bool IsComplete => Packets.Count > _order.Length && Packets.Count > 0;

    public bool RestsOnStream => !_isGiven;

    public ReadOnlySpan<Chunk> PassesOf(int block) => CollectionsMarshal.AsSpan(_passesOf[block]);

    /// <summary>The first pass that ends after an offset.</summary>
    public int PassAfter(int offset)
    {
        int count = 0;
        for (int step = 1 << int.Log2(Passes.Count); step > 0; step /= 2)
        {
            count += count + step <= Passes.Count && Passes[count + step - 1].End <= offset ? step : 0;
        }

        return count;
    }

    /// <summary>What a byte must be, whatever is guessed for it: an ideal header's, a marker's that is due, or the padding's.</summary>
    public byte? KnownByte(int offset)
    {
        if (offset >= Bytes.Length - EndMarkerBytes)
        {
            return offset >= Bytes.Length ? (byte)0 : (byte)((int)Marker.EndOfCodestream >> (8 * (Bytes.Length - 1 - offset)));
        }

        if (_isGiven)
        {
            return PassAfter(offset) is var pass && pass < Passes.Count && Passes[pass].Offset <= offset ? null : Bytes[offset];
        }

        return offset >= End && !IsComplete ? FixedHeaderBytes.At(offset - End, Packets.Count - 1, Layout?.Style) : null;
    }

    /// <summary>Reads headers for as long as they lie before the offset that a function gives for their start.</summary>
    public void ExtendOver(Func<int, int> horizon)
    {
        while (!IsComplete && TryExtend(horizon(End), out _)) { }
    }

    /// <summary>Reads the next header, from bytes before a horizon.</summary>
    /// <param name="horizon">The first byte that may not be used.</param>
    /// <param name="readTo">On failure, no change from here on can mend it. If that is past the horizon, it needs more bytes.</param>
    public bool TryExtend(int horizon, out int readTo)
    {
        bool isRead = Packets.Count == 0 ? TryReadMainHeader(horizon, out readTo) : TryReadPacket(horizon, out readTo);
        Version += isRead ? 1 : 0;
        return isRead;
    }

    /// <summary>Forgets the headers that a change at an offset puts in doubt.</summary>
    public void DropAfter(int offset)
    {
        for (; !_isGiven && Packets is [.., var last] && last.HeaderEnd > offset; Version++)
        {
            foreach (Chunk pass in CollectionsMarshal.AsSpan(Passes)[last.FirstPass..])
            {
                _passesOf[pass.Block]!.RemoveAt(_passesOf[pass.Block]!.Count - 1);
            }

            CollectionsMarshal.SetCount(Passes, last.FirstPass);
            Packets.RemoveAt(Packets.Count - 1);
        }
    }

    private bool TryReadMainHeader(int horizon, out int readTo)
    {
        readTo = Math.Min(FixedHeaderBytes.LongestMainHeader, Bytes.Length);
        if ((_main = FixedHeaderBytes.TryReadMainHeader(Bytes.AsMemory(0, horizon), Bytes.Length)) is null)
        {
            return false;
        }

        Layout = _main.LayOut();
        (_order, _passesOf) = ([.. Layout.Packets()], new List<Chunk>?[Layout.Blocks.Count]);
        _readers.Clear();
        Packets.Add(new OutlinePacket(0, _main.PacketsStart, _main.PacketsStart, 0));
        return true;
    }

    private bool TryReadPacket(int horizon, out int readTo)
    {
        for (readTo = End; FixedHeaderBytes.At(readTo - End, Packets.Count - 1, Layout!.Style) is { } marker;)
        {
            if (readTo++ >= horizon || Bytes[readTo - 1] != marker)
            {
                return false;
            }
        }

        (int precinct, int layer) = _order[Packets.Count - 1];
        _packetStarts[(precinct, layer)] = End;
        PrecinctReader reader = CollectionsMarshal.GetValueRefOrAddDefault(_readers, precinct, out _) ??=
            new(Layout, _main!.Quantisations[0], precinct);
        reader.Reset();
        bool isSound = false;
        for (int earlier = 0; earlier <= layer; earlier++)
        {
            var bits = new HeaderBitReader(Bytes.AsMemory(0, horizon)) { Position = _packetStarts[(precinct, earlier)] };
            (isSound, readTo) = (reader.TryReadHeader(bits, earlier, _header), Math.Max(bits.Position, End + EndMarkerBytes));
            readTo = isSound ? bits.Position : readTo;
        }

        long slack = Bytes.Length - EndMarkerBytes - readTo - _header.Sum(pass => (long)pass.Length);
        if (!isSound || slack < 0 || (slack > 0 && Packets.Count == _order.Length))
        {
            return false;
        }

        (int firstPass, int position) = (Passes.Count, readTo);
        foreach (Chunk pass in _header)
        {
            Passes.Add(pass with { Offset = position });
            (_passesOf[pass.Block] ??= []).Add(Passes[^1]);
            position += pass.Length;
        }

        Packets.Add(new OutlinePacket(End, readTo, position, firstPass));
        return true;
    }
}
