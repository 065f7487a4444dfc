using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>The guess that stands for one column.</summary>
/// <param name="Checks">The column's.</param>
/// <param name="Guess">The guessed symbols, with the first in the highest byte.</param>
/// <param name="IsDecisive">Whether it led a ranking by more than chance would.</param>
/// <param name="ChecksBefore">The checks that the path had met when the column was first guessed.</param>
internal readonly record struct Choice(ColumnChecks Checks, int Guess, bool IsDecisive, int ChecksBefore);

/// <summary>The search's present hypothesis: a guess for each of some columns, and the passes that it has come through with them.</summary>
internal sealed class GuessPath(ErasedStream stream, Outline outline)
{
    // A guess that is followed by this many valid passes with holes is never revised. It takes the place of the thesis's r_max.
    private const int ChecksToSettle = 18;

    private readonly List<Choice> _choices = [];
    private readonly bool[] _isGuessed = new bool[stream.Layout.Columns];

    // For each pass come through: whether it was accepted and not left out, and the accepted passes with holes so far.
    private readonly List<(bool IsAccepted, int Checks)> _steps = [];
    private readonly Dictionary<(int Block, int Pass), int> _stepOfPass = [];

    public IReadOnlyList<Choice> Choices => _choices;

    /// <summary>The number of the next pass in the outline.</summary>
    public int Position => _steps.Count;

    /// <summary>The first guesses, which are never revised.</summary>
    public int Settled { get; private set; }

    public long Backtracks { get; private set; }

    private int Checks => _steps is [.., var last] ? last.Checks : 0;

    public bool IsGuessed(int column) => _isGuessed[column];

    public bool IsAccepted(int pass) => pass < Position && _steps[pass].IsAccepted;

    /// <summary>Whether a pass can be checked, which needs the one before it in its block.</summary>
    public bool Reaches(Chunk pass) => pass.FirstPass == 0 || IsAccepted(_stepOfPass[(pass.Block, pass.FirstPass - 1)]);

    public void Step(bool isAccepted)
    {
        Chunk pass = outline.Passes[Position];
        _stepOfPass[(pass.Block, pass.FirstPass)] = Position;
        _steps.Add((isAccepted, Checks + (isAccepted && stream.NextHole(pass.Offset, pass.End) < pass.End ? 1 : 0)));
        while (Settled < _choices.Count && Checks - _choices[Settled].ChecksBefore >= ChecksToSettle)
        {
            Settled++;
        }
    }

    /// <summary>Guesses one more column. The caller fills its holes.</summary>
    public void Add(ColumnChecks checks, int guess, bool isDecisive)
    {
        _choices.Add(new Choice(checks, guess, isDecisive, Checks));
        _isGuessed[checks.Column] = true;
    }

    /// <summary>Puts another guess in the last one's place, which differs from it at no offset before the one given.</summary>
    public void ReplaceLast(int guess, int firstChange)
    {
        _choices[^1] = _choices[^1] with { Guess = guess, IsDecisive = false };
        RewindTo(firstChange);
    }

    /// <summary>Takes back the last guesses, as far as one that can be trusted, and settles the rest.</summary>
    public void RetreatTo(IReadOnlySet<int> trusted)
    {
        while (_choices.Count > Settled && !trusted.Contains(_choices[^1].Checks.Column))
        {
            RemoveLast();
        }

        Settled = _choices.Count;
    }

    public void RemoveLast()
    {
        int column = _choices[^1].Checks.Column;
        _choices.RemoveAt(_choices.Count - 1);
        _isGuessed[column] = false;
        RewindTo(stream.OffsetOf(column, 0));
    }

    private void RewindTo(int offset)
    {
        int checks = Checks;
        outline.DropAfter(offset);
        CollectionsMarshal.SetCount(_steps, Math.Min(Position, outline.PassAfter(offset)));
        Backtracks += Checks < checks ? 1 : 0;
    }
}
