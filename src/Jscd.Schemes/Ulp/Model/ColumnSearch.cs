using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Search;
using Jscd.Schemes.Ulp.Matrix;
using Jscd.Schemes.Ulp.Search;

namespace Jscd.Schemes.Ulp.Model;

/// <summary>Fills columns that are several symbols short, by the model of pictures.</summary>
/// <remarks>
/// A search along a block or a header guesses a column's first few holes. The code then gives all the rest, which only the right
/// guess survives. Where a column is all short blocks and headers, their likely fillings are tried in combination.
/// </remarks>
internal sealed class ColumnSearch : IDisposable
{
    /// <summary>The most symbols that a column may lack. A guess at them fills one integer.</summary>
    public const int MostDeficit = 4;

    // In steps without a better guess. It is tripled for each round in a row that fills nothing.
    private const long FirstPatience = 3000;
    private const int MostStalls = 5;
    private const int PatiencesForCombining = 8;
    private const int StepsForReadingHeaders = 300;

    private readonly ErasedStream _stream;
    private readonly Findings _findings;
    private readonly Picture[] _before;
    private readonly HoleLedger _ledger;
    private readonly HeaderGuesser _headers;

    // The most patience that each search has had. With no more, it would only find the same again.
    private readonly Dictionary<(int Offset, int Free), long> _searched = [];
    private readonly Dictionary<(int Column, bool FollowsFilled), long> _combined = [];
    private BlockGuesser? _blocks;
    private long _otherSteps;
    private long _lastStep;
    private int _stalls;

    public ColumnSearch(ErasedStream stream, Findings findings, Jpeg2000Options options, Picture[] before)
    {
        _stream = stream;
        _findings = findings;
        _before = before;
        _ledger = new HoleLedger(stream, findings);
        _headers = new HeaderGuesser(stream, findings, _ledger, options, before[0]);
    }

    public long Steps => _otherSteps + _headers.Steps + (_blocks?.Steps ?? 0);

    public bool IsFinished => _stalls > MostStalls;

    private long Patience => Enumerable.Range(0, _stalls).Aggregate(FirstPatience, (steps, _) => 3 * steps);

    private long StepsLeft => _lastStep - Steps;

    /// <summary>The steps that a round may take before it searches anything.</summary>
    public static long LeastSteps(Picture before) => 5L * before.Format.Samples;

    /// <summary>Makes one round, or as much of one as some steps allow.</summary>
    public VerifiedGuess[] Run(long steps)
    {
        _lastStep = Steps + steps;
        int filled = _ledger.Filled;
        _ledger.HeedsOthers = _stalls != 2;
        if (ReadHeaders(4 * Patience, int.MaxValue) is var (index, end))
        {
            SearchBlocks(index);
            _ledger.HeedsOthers = true;
            int columns = _stream.Layout.ColumnAt(Math.Min(end, _stream.Bytes.Length - 1)) + 1;
            for (int column = 0; column < columns && _ledger.Filled == filled; column++)
            {
                Combine(column);
            }
        }

        _stalls = _ledger.Filled == filled ? _stalls + 1 : 0;
        return _ledger.TakeNews();
    }

    public void Dispose() => _blocks?.Dispose();

    private static IEnumerable<(int, int)> RunsOf(Chunk[] passes) => passes.Select(pass => (pass.Offset, pass.End));

    private (CodestreamIndex Index, int End)? ReadHeaders(long patience, int until)
    {
        _otherSteps += StepsForReadingHeaders;
        ReadOnlyMemory<byte> known = _headers.Read(patience, _headers.Steps + StepsLeft, until);
        if (known.IsEmpty || CodestreamIndex.OfCodestream(known) is var index && !FrameSearch.Suits(index))
        {
            return null;
        }

        _blocks ??= new BlockGuesser(_stream, _ledger, index, _before);
        return (index, known.Length);
    }

    private bool IsNew<TKey>(Dictionary<TKey, long> tried, TKey attempt)
        where TKey : notnull
    {
        bool isNew = tried.GetValueOrDefault(attempt) < Patience;
        tried[attempt] = Math.Max(Patience, tried.GetValueOrDefault(attempt));
        return isNew;
    }

    private void SearchBlocks(CodestreamIndex index)
    {
        foreach (int block in index.Chunks.Select(pass => pass.Block).Distinct().TakeWhile(_ => StepsLeft > 0))
        {
            if (
                _blocks!.Open(index, block) is [var next, ..] passes
                && IsNew(_searched, (next.Offset, _ledger.Plan(block, RunsOf(passes))))
            )
            {
                _blocks.Search(passes, Patience, StepsLeft);
                _blocks.Open(index, block);
            }
        }
    }

    // The stack algorithm again, where a step fills all of one block's or header's holes.
    private void Combine(int column)
    {
        if (
            _stream.OfferOf(column) is null
            || _findings.IsVerified(column)
            || !IsNew(_combined, (column, _findings.IsVerified(column - 1)))
        )
        {
            return;
        }

        long lastStep = Math.Min(_lastStep, Steps + (PatiencesForCombining * Patience));
        var open = new PriorityQueue<Filling, (float, int)>([(new Filling([], 0), (0, 0))]);
        for (int count = 1; Steps < lastStep && !_findings.IsVerified(column) && open.TryDequeue(out Filling? sofar, out _);)
        {
            foreach (Filling next in _ledger.Try(sofar.Holes, () => NextFillings(column)))
            {
                float metric = sofar.Metric + next.Metric;
                open.Enqueue(new Filling([.. sofar.Holes, .. next.Holes], metric), (-metric, count++));
            }
        }
    }

    // Of the block or the header that has the column's first hole that is not assumed.
    private Filling[] NextFillings(int column)
    {
        int end = Math.Min(_stream.Bytes.Length, _stream.Layout.StartOf(column + 1));
        int hole = _ledger.OpenHoles(_stream.Layout.StartOf(column), end).FirstOrDefault(hole => !_ledger.IsFixed(hole), -1);
        if (hole < 0 || ReadHeaders(2 * Patience, hole) is not var (index, _))
        {
            return [];
        }

        Filling[] fillings = _headers.Fillings;
        if (index.Chunks is not [] && index.ChunkAt(hole) is var pass && pass.Offset <= hole && hole < pass.End)
        {
            Chunk[] passes = _blocks!.Open(index, pass.Block);
            _ledger.Plan(pass.Block, RunsOf(passes));
            fillings = passes is [] ? [] : _blocks.Search(passes, Math.Max(FirstPatience, Patience / PatiencesForCombining), StepsLeft);
        }

        // A header may run on into the next column, which has a search of its own.
        return
        [
            .. from filling in fillings
            where filling.Holes.Any(each => each.Offset == hole)
            let holes = Array.FindAll(filling.Holes, each => each.Offset < end)
            group new Filling(holes, filling.Metric) by Convert.ToHexString([.. holes.Select(each => each.Value)]) into alike
            select alike.MaxBy(filling => filling.Metric),
        ];
    }
}
