using Jscd.Fec.ReedSolomon;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>The guesses for one column that survive all that can be checked of it alone. They are found as they are asked for.</summary>
/// <remarks>
/// A block that starts in the column has first passes that depend on no other column, and are short. Looking ahead to
/// them settles most columns before the search meets the long passes, which are slow to check and may span several.
/// </remarks>
internal sealed class Candidates
{
    private const int SymbolValues = 256;

    private readonly ErasedStream _stream;
    private readonly Verifier _verifier;
    private readonly ColumnOffer _offer;
    private readonly Hint[] _hints;
    private readonly List<int> _survivors = [];

    // For each block that starts in the column, its last pass that ends there.
    private readonly List<Chunk> _probes = [];

    // With two symbols to guess, the one that is settled first, and a pass that checks it with no other hole before its end.
    private readonly int _pivot;
    private readonly Chunk? _pivotProbe;
    private int _tried;

    public Candidates(ErasedStream stream, Outline outline, Verifier verifier, int column, bool looksAhead)
    {
        (_stream, _verifier, _offer, OutlineVersion) = (stream, verifier, stream.OfferOf(column)!, outline.Version);
        IEnumerable<Hint> knownBytes =
            from symbol in Enumerable.Range(0, looksAhead ? _offer.Origin.Length : 0)
            let known = outline.KnownByte(stream.OffsetOf(column, symbol))
            where known is not null
            select new Hint(symbol, byte.MaxValue, known.Value);
        _hints = [.. knownBytes.UnionBy(_offer.Hints, hint => hint.Symbol)];
        (int start, int end) = (stream.Layout.StartOf(column), stream.Layout.StartOf(column + 1));
        for (int i = outline.PassAfter(start); i < outline.Passes.Count && outline.Passes[i].End <= end; i++)
        {
            Chunk pass = outline.Passes[i];
            EvidenceBits += stream.NextHole(start, end) < pass.End ? Trust.EvidenceBits(pass) : 0;
            int blockStart = outline.PassesOf(pass.Block)[0].Offset;
            int holes = looksAhead && blockStart >= start ? stream.HolesIn(blockStart, pass.End) : 0;
            if (holes == 0)
            {
                continue;
            }

            _probes.RemoveAll(probe => probe.Block == pass.Block);
            _probes.Add(pass);
            if (
                holes == 1
                && Depth > 1
                && (_pivotProbe is not { } best || pass.End - stream.NextHole(blockStart, end) > best.End - PivotOffset)
            )
            {
                (_pivot, _pivotProbe) = (stream.HolesIn(start, blockStart), pass);
            }
        }

        (_pivot, _pivotProbe) = Depth > 1 && _hints is [{ Mask: byte.MaxValue } whole, ..] ? (whole.Symbol, null) : (_pivot, _pivotProbe);
    }

    public int Column => _offer.Column;

    /// <summary>The outline that the checks came from.</summary>
    public int OutlineVersion { get; }

    public int Depth => _offer.Directions.Length;

    /// <summary>The bits that are known of the erased symbols.</summary>
    public int HintBits => _hints.Sum(hint => byte.PopCount(hint.Mask));

    /// <summary>What the passes that end in the column can tell of a guess.</summary>
    public double EvidenceBits { get; }

    public bool HasProbes => _probes.Count > 0;

    private int PivotOffset => _stream.OffsetOf(Column, _pivot);

    /// <summary>The survivor of that number, or null if there are not so many. Looking for it overwrites the column's holes.</summary>
    public int? this[int number]
    {
        get
        {
            while (number >= _survivors.Count && _tried < 1 << (8 * Depth))
            {
                TryNext();
            }

            return number < _survivors.Count ? _survivors[number] : null;
        }
    }

    private void TryNext()
    {
        if (Depth > 1 && _tried % SymbolValues == 0 && !PivotHolds((byte)(_tried / SymbolValues)))
        {
            _tried += SymbolValues;
            return;
        }

        int guess = Depth == 1 ? _tried : GuessWithPivot(_tried / SymbolValues, _tried % SymbolValues);
        _verifier.Work += _tried++ % 16 == 0 ? 1 : 0;
        foreach (Hint hint in _hints)
        {
            if ((_offer.SymbolAt(hint.Symbol, guess) & hint.Mask) != hint.Bits)
            {
                return;
            }
        }

        if (HasProbes)
        {
            _stream.Fill(Column, guess);
        }

        foreach (Chunk probe in _probes)
        {
            if (_verifier.FailureUpTo(probe) is not null)
            {
                _verifier.Verifications++;
                return;
            }
        }

        _survivors.Add(guess);
    }

    private bool PivotHolds(byte value)
    {
        if (_pivotProbe is not { } probe)
        {
            return _hints.All(hint => hint.Symbol != _pivot || (value & hint.Mask) == hint.Bits);
        }

        _stream.Bytes[PivotOffset] = value;
        _verifier.Verifications++;
        return _verifier.FailureUpTo(probe) is null;
    }

    // Any two erased symbols fix a column, since the code is MDS. So the guess can be found from the pivot and the first.
    private int GuessWithPivot(int pivotValue, int other) =>
        _pivot == 0
            ? (pivotValue << 8) | other
            : (other << 8) | GaloisField.Divide(pivotValue ^ _offer.SymbolAt(_pivot, other << 8), _offer.Directions[1][_pivot]);
}
