using System.Collections;

namespace Jscd.Schemes.Ulp.Guesses;

/// <summary>What a column is known not to be: whole guesses, and values of single erased symbols.</summary>
internal sealed class Exclusions(ColumnOffer column)
{
    private const int SymbolValues = 256;

    private readonly BitArray _guesses = new(1 << (8 * column.Directions.Length));
    private readonly List<(int Symbol, BitArray Values)> _symbols = [];

    /// <summary>The symbols that were decoded to test guesses against these.</summary>
    public long DecodedSymbols { get; private set; }

    public void Clear()
    {
        _guesses.SetAll(false);
        _symbols.Clear();
    }

    public void AddGuess(int guess) => _guesses[guess] = true;

    /// <summary>Rules out every guess that gives a symbol the same value as this one does.</summary>
    public void AddSymbol(int symbol, int guess)
    {
        DecodedSymbols++;
        ValuesOf(symbol)[column.SymbolAt(symbol, guess)] = true;
    }

    public void AddAllBut(Hint hint)
    {
        BitArray values = ValuesOf(hint.Symbol);
        for (int value = 0; value < SymbolValues; value++)
        {
            values[value] |= (value & hint.Mask) != hint.Bits;
        }
    }

    public bool Contains(int guess)
    {
        bool isExcluded = _guesses[guess];
        for (int i = 0; !isExcluded && i < _symbols.Count; i++)
        {
            DecodedSymbols++;
            isExcluded = _symbols[i].Values[column.SymbolAt(_symbols[i].Symbol, guess)];
        }

        return isExcluded;
    }

    private BitArray ValuesOf(int symbol)
    {
        foreach ((int known, BitArray values) in _symbols)
        {
            if (known == symbol)
            {
                return values;
            }
        }

        _symbols.Add((symbol, new BitArray(SymbolValues)));
        return _symbols[^1].Values;
    }
}
