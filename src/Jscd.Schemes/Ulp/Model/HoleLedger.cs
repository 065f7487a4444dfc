using Jscd.Jpeg2000.Search;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>Gathers what searches claim of erased bytes, fills a column once they settle it, and plans the bytes of the next search.</summary>
internal sealed class HoleLedger(ErasedStream stream, Findings findings) : ISoftBits
{
    /// <summary>The owner of a claim that is no guess, such as a marker's.</summary>
    public const int Certain = -1;

    /// <summary>The owner of claims that are being tried out. Headers own those below it, and blocks those from 0 up.</summary>
    public const int Assumed = -2;

    // Beyond those that a column needs, so that each claim has been put to a test.
    private const int SpareClaims = 2;

    // A wrong byte in a header passes for a right one far more often, and so does one of many that are tried out.
    private const int SpareClaimsInHeaders = 6;

    private readonly PlannedByte[] _plan = new PlannedByte[stream.Bytes.Length];
    private readonly List<VerifiedGuess> _news = [];
    private Dictionary<int, (byte Value, int Owner)> _claims = [];

    public bool IsExact => true;

    /// <summary>The columns that it has filled.</summary>
    public int Filled { get; private set; }

    /// <summary>Whether a plan builds on the claims of other searches. One false claim would lead it astray.</summary>
    public bool HeedsOthers { get; set; } = true;

    public PlannedByte this[int offset] => _plan[offset];

    /// <summary>The holes between two offsets whose columns are not filled.</summary>
    public IEnumerable<int> OpenHoles(int start, int end)
    {
        while ((start = stream.NextOpenHole(start, end, findings.IsVerified)) < end)
        {
            yield return start++;
        }
    }

    public int ColumnOf(int offset) => stream.Layout.ColumnAt(offset);

    public sbyte At(int bit, uint guessed) =>
        _plan[bit >> 3] is { IsFree: false } known ? (sbyte)(((known.ValueFor(guessed) << (bit & 7)) & 0x80) == 0 ? 127 : -127) : (sbyte)0;

    /// <summary>Plans the bytes that one search will meet, and withdraws what it claimed before.</summary>
    /// <param name="owner">Names the search.</param>
    /// <param name="runs">In rising order.</param>
    /// <returns>How many must be guessed.</returns>
    public int Plan(int owner, IEnumerable<(int Start, int End)> runs)
    {
        (int Column, ColumnSpace? Space) latest = (-1, null);
        int free = 0;
        foreach ((int start, int end) in runs)
        {
            for (int offset = start; offset < end; offset++)
            {
                _plan[offset] = new PlannedByte(IsFree: false, stream.Bytes[offset]);
            }

            foreach (int hole in OpenHoles(start, end))
            {
                int column = stream.Layout.ColumnAt(hole);
                latest = column == latest.Column ? latest : (column, SpaceFor(column, owner));
                int symbol = stream.ErasedRowsOf(column).IndexOf(hole - stream.Layout.StartOf(column));
                _plan[hole] = latest.Space?.Plan(symbol) ?? new PlannedByte(IsFree: true, 0);
                free += _plan[hole].IsFree ? 1 : 0;
            }
        }

        return free;
    }

    /// <summary>Puts a search's claims in place of its earlier ones, and fills the columns that they settle.</summary>
    public void Claim(int owner, IReadOnlyList<(int Offset, byte Value)> claims)
    {
        foreach ((int offset, _) in _claims.Where(claim => claim.Value.Owner == owner && !IsFirm(owner)))
        {
            _claims.Remove(offset);
        }

        foreach ((int offset, byte value) in claims.Where(claim => !IsFixed(claim.Offset)))
        {
            _claims[offset] = (value, owner);
        }

        IEnumerable<int> columns = claims.Select(claim => stream.Layout.ColumnAt(claim.Offset)).Distinct();
        foreach (int column in columns.Where(column => stream.OfferOf(column) is not null && !findings.IsVerified(column)))
        {
            _ = TryFill(column, _ => true) || TryFill(column, other => other == owner);
        }
    }

    /// <summary>Does something under some assumptions alone. Only the columns that it fills remain of it.</summary>
    public T Try<T>(IReadOnlyList<(int Offset, byte Value)> assumed, Func<T> work)
    {
        Dictionary<int, (byte Value, int Owner)> before = _claims;
        _claims = before.Where(claim => claim.Value.Owner == Certain).ToDictionary();
        Claim(Assumed, assumed);
        T result = work();
        _claims = before;
        return result;
    }

    /// <summary>Whether a hole's value is certain or assumed.</summary>
    public bool IsFixed(int hole) => IsFirm(_claims.GetValueOrDefault(hole).Owner);

    /// <summary>The values of some planned holes, given the guesses at those that are free.</summary>
    public (int Offset, byte Value)[] Spell(int[] holes, uint guessed)
    {
        int left = holes.Count(hole => _plan[hole].IsFree);
        byte ValueOf(PlannedByte planned) =>
            planned.IsFree ? (byte)(guessed >> (8 * --left)) : planned.ValueFor((uint)((ulong)guessed >> (8 * left)));
        return Array.ConvertAll(holes, hole => (hole, ValueOf(_plan[hole])));
    }

    /// <summary>The columns filled since it was last asked.</summary>
    public VerifiedGuess[] TakeNews()
    {
        VerifiedGuess[] news = [.. _news];
        _news.Clear();
        return news;
    }

    private static bool IsFirm(int owner) => owner is Certain or Assumed;

    // Null for a column that is too short to have been offered. Each of its holes is then a guess of its own.
    private ColumnSpace? SpaceFor(int column, int owner) =>
        stream.OfferOf(column) is null
            ? null
            : (Narrow(column, other => HeedsOthers && other != owner) ?? Narrow(column, _ => false))?.Space;

    // Null if the claims contradict each other.
    private (ColumnSpace Space, int Claims)? Narrow(int column, Func<int, bool> isHeeded)
    {
        var space = new ColumnSpace(stream.OfferOf(column)!);
        int count = 0;
        for (int symbol = 0; symbol < stream.ErasedRowsOf(column).Length; symbol++)
        {
            if (
                _claims.TryGetValue(stream.OffsetOf(column, symbol), out (byte Value, int Owner) claim)
                && (IsFirm(claim.Owner) || isHeeded(claim.Owner))
            )
            {
                count++;
                if (!space.TryFix(symbol, claim.Value))
                {
                    return null;
                }
            }
        }

        return (space, count);
    }

    private bool TryFill(int column, Func<int, bool> isHeeded)
    {
        IEnumerable<int> holes = OpenHoles(stream.Layout.StartOf(column), stream.Layout.StartOf(column + 1));
        bool isWeak = holes.Any(hole => _claims.GetValueOrDefault(hole).Owner <= Assumed);
        int needed = Math.Min(holes.Count(), stream.DeficitOf(column) + (isWeak ? SpareClaimsInHeaders : SpareClaims));
        if (Narrow(column, isHeeded) is not var (space, claims) || claims < needed)
        {
            return false;
        }

        stream.Fill(column, space.Guess);
        findings.Vouch(column, space.Guess);
        _news.Add(new VerifiedGuess(column, space.Guess));
        Filled++;
        return true;
    }
}

/// <summary>One way to fill all the holes of a block or a header, with the log of how likely it makes what arrived.</summary>
internal sealed record Filling((int Offset, byte Value)[] Holes, float Metric);
