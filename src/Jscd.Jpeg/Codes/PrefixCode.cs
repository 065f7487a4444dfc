using Jscd.Core;

namespace Jscd.Jpeg.Codes;

/// <summary>A variable-length code for some of the symbols 0 to 255, in which no word begins another.</summary>
internal sealed class PrefixCode
{
    public const int AlphabetSize = 256;
    public const int Root = 0;

    /// <summary>The child that a node lacks. The root is no node's child, so its number is free.</summary>
    public const int NoChild = Root;

    public const int NoSymbol = -1;

    private readonly Codeword[] _words = new Codeword[AlphabetSize];
    private readonly int[] _children;

    /// <exception cref="InvalidInputException">There are no words, a symbol has two, or the code is not prefix-free.</exception>
    public PrefixCode(IEnumerable<(int Symbol, Codeword Word)> entries)
    {
        List<(int Symbol, Codeword Word)> accepted = [];
        List<int> children = [NoChild, NoChild];
        foreach ((int symbol, Codeword word) in entries)
        {
            if (FindClash(accepted, symbol, word) is { } clash)
            {
                throw new InvalidInputException(clash);
            }

            accepted.Add((symbol, _words[symbol] = word));
            AddLeaf(children, symbol, word);
        }

        _children = [.. children];
        Symbols =
            accepted.Count > 0
                ? [.. accepted.Select(entry => entry.Symbol).Order()]
                : throw new InvalidInputException("the code has no words");
    }

    /// <summary>Those that have a word, in rising order.</summary>
    public IReadOnlyList<int> Symbols { get; }

    /// <summary>The inner nodes of the code's tree, which are the states of its decoder.</summary>
    public int Nodes => _children.Length / 2;

    /// <summary>Whether no word ends another either, so that the code can be read backwards.</summary>
    public bool IsReversible => !Symbols.Any(one => Symbols.Any(other => one != other && this[one].EndsWith(this[other])));

    /// <summary>A symbol that has no word gets one of length 0.</summary>
    public Codeword this[int symbol] => _words[symbol];

    /// <summary>The code whose words, with spaces between them, are those of the symbols 0, 1, 2 and so on.</summary>
    public static PrefixCode OfWords(string words) => new(words.Split(' ').Select((bits, symbol) => (symbol, Codeword.Parse(bits))));

    /// <summary>Why a word cannot join the others, or null if it can.</summary>
    public static string? FindClash(IEnumerable<(int Symbol, Codeword Word)> others, int symbol, Codeword word)
    {
        foreach ((int otherSymbol, Codeword other) in others)
        {
            if (otherSymbol == symbol)
            {
                return $"symbol {symbol} has two words";
            }

            if (word.StartsWith(other) || other.StartsWith(word))
            {
                (Codeword shorter, Codeword longer) = word.Length < other.Length ? (word, other) : (other, word);
                return $"the code is not prefix-free: {shorter} {(word == other ? "is given twice" : $"begins {longer}")}";
            }
        }

        return null;
    }

    /// <summary>An inner node if positive, the complement of a symbol if negative, or else <see cref="NoChild"/>.</summary>
    public int Child(int node, int bit) => _children[(2 * node) + bit];

    /// <summary>In bits, for weights that are indexed by symbol and need not sum to 1.</summary>
    public double MeanLength(IReadOnlyList<double> weights) =>
        weights.Select((weight, symbol) => weight * this[symbol].Length).Sum() / weights.Sum();

    /// <summary>Reads one word, or gives <see cref="NoSymbol"/> at the first bit that no word has, or at the end of the bits.</summary>
    public int Read(ref BitReader reader)
    {
        int node = Root;
        do
        {
            node = reader.Remaining > 0 ? Child(node, reader.ReadBit()) : NoChild;
        } while (node > 0);
        return node == NoChild ? NoSymbol : ~node;
    }

    private static void AddLeaf(List<int> children, int symbol, Codeword word)
    {
        int slot = word.BitAt(0);
        for (int position = 1; position < word.Length; position++)
        {
            if (children[slot] == NoChild)
            {
                children[slot] = children.Count / 2;
                children.AddRange(NoChild, NoChild);
            }

            slot = (2 * children[slot]) + word.BitAt(position);
        }

        children[slot] = ~symbol;
    }
}
