using Jscd.Fec.ReedSolomon;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>A byte of the stream on any path of a search: one to be guessed, or a sum over the last four that were.</summary>
/// <param name="IsFree">If so, the rest means nothing.</param>
/// <param name="Origin">Its value if those were all 0.</param>
/// <param name="Factors">A byte for each of them, with the latest lowest.</param>
internal readonly record struct PlannedByte(bool IsFree, byte Origin, uint Factors = 0)
{
    public byte ValueFor(uint guessed)
    {
        int value = Origin;
        for (uint factors = Factors; factors != 0; factors >>= 8, guessed >>= 8)
        {
            value ^= GaloisField.Multiply((int)(factors & 0xFF), (int)(guessed & 0xFF));
        }

        return (byte)value;
    }
}

/// <summary>What a column's erased symbols could still be. Each one that is fixed or guessed takes a dimension away.</summary>
internal sealed class ColumnSpace
{
    // After its symbols, each vector has the multiples of the offer's directions that make it.
    private readonly byte[] _origin;
    private readonly List<byte[]> _open = [];
    private readonly List<byte[]> _guessed = [];
    private readonly int _symbols;

    public ColumnSpace(ColumnOffer offer)
    {
        int depth = offer.Directions.Length;
        _symbols = offer.Origin.Length;
        _origin = [.. offer.Origin, .. new byte[depth]];
        foreach ((int i, byte[] direction) in offer.Directions.Index())
        {
            _open.Add([.. direction, .. new byte[depth]]);
            _open[i][_symbols + i] = 1;
        }
    }

    /// <summary>One that agrees with all that was fixed, as <see cref="ColumnOffer.SymbolAt"/> takes it.</summary>
    public int Guess => _origin.Skip(_symbols).Aggregate(0, (guess, multiple) => (guess << 8) | multiple);

    /// <summary>All that is fixed must come before any that is planned.</summary>
    /// <returns>False if those before have ruled this value out.</returns>
    public bool TryFix(int symbol, byte value)
    {
        if (TakePivot(symbol) is { } pivot)
        {
            AddMultiple(_origin, pivot, value);
        }

        return _origin[symbol] == value;
    }

    /// <summary>Takes the next symbol that a search will meet.</summary>
    public PlannedByte Plan(int symbol)
    {
        if (TakePivot(symbol) is { } pivot)
        {
            _guessed.Add(pivot);
            return new PlannedByte(IsFree: true, 0);
        }

        return new PlannedByte(IsFree: false, _origin[symbol], _guessed.Aggregate(0u, (factors, each) => (factors << 8) | each[symbol]));
    }

    private static void AddMultiple(byte[] target, byte[] source, int factor)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] ^= GaloisField.Multiply(source[i], factor);
        }
    }

    // A step of Gauss-Jordan elimination. It leaves the pivot 1 at the symbol, and every other vector 0.
    private byte[]? TakePivot(int symbol)
    {
        if (_open.Find(direction => direction[symbol] != 0) is not { } found)
        {
            return null;
        }

        _open.Remove(found);
        byte[] pivot = Array.ConvertAll(found, value => GaloisField.Divide(value, found[symbol]));
        foreach (byte[] other in _open.Concat(_guessed).Append(_origin))
        {
            AddMultiple(other, pivot, other[symbol]);
        }

        return pivot;
    }
}
