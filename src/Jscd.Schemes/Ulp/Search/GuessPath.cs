using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ulp.Matrix;

namespace Jscd.Schemes.Ulp.Search;

/// <summary>One column's place in its list of candidates, with the checks that the path had met when it was first guessed.</summary>
internal readonly record struct Choice(Candidates Candidates, Shortlist? Shortlist, int Number, int Guess, int ChecksBefore)
{
    public int? GuessAt(int number) =>
        Shortlist is null ? Candidates[number]
        : number < Shortlist.Guesses.Length ? Shortlist.Guesses[number]
        : null;
}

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
    private int _settled;

    public IReadOnlyList<Choice> Choices => _choices;

    /// <summary>The number of the next pass in the outline.</summary>
    public int Position => _steps.Count;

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
        while (_settled < _choices.Count && Checks - _choices[_settled].ChecksBefore >= ChecksToSettle)
        {
            _settled++;
        }
    }

    /// <summary>Guesses one more column.</summary>
    /// <returns>False if it has no candidate.</returns>
    public bool TryAdd(Candidates candidates, Shortlist? shortlist)
    {
        var choice = new Choice(candidates, shortlist, 0, 0, Checks);
        if (choice.GuessAt(0) is not { } guess)
        {
            return false;
        }

        _choices.Add(choice with { Guess = guess });
        _isGuessed[candidates.Column] = true;
        stream.Fill(candidates.Column, guess);
        return true;
    }

    /// <summary>Moves to the next hypothesis that differs from this one before an offset. Any other would fail in the same way.</summary>
    /// <returns>False if there is none. Only settled guesses are then left.</returns>
    public bool TryRevise(int failure)
    {
        while (_choices.Count > _settled)
        {
            (Candidates candidates, _, int number, int failed, _) = _choices[^1];
            int column = candidates.Column;
            if (stream.OffsetOf(column, 0) < failure)
            {
                bool blamesFirstAlone = candidates.Depth > 1 && stream.OffsetOf(column, 1) >= failure;
                while (_choices[^1].GuessAt(++number) is { } guess)
                {
                    bool keepsFirst = candidates.Depth > 1 && guess >> 8 == failed >> 8;
                    if (!(keepsFirst && blamesFirstAlone))
                    {
                        _choices[^1] = _choices[^1] with { Number = number, Guess = guess };
                        stream.Fill(column, guess);
                        RewindTo(stream.OffsetOf(column, keepsFirst ? 1 : 0));
                        return true;
                    }
                }

                failure = int.MaxValue;
            }

            RemoveLast();
        }

        return false;
    }

    /// <summary>Takes back the last guesses, as far as one that can be trusted, and settles the rest.</summary>
    public void RetreatTo(IReadOnlySet<int> trusted)
    {
        while (_choices.Count > _settled && !trusted.Contains(_choices[^1].Candidates.Column))
        {
            RemoveLast();
        }

        _settled = _choices.Count;
    }

    private void RemoveLast()
    {
        int column = _choices[^1].Candidates.Column;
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
