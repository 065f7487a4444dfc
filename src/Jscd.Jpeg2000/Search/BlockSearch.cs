using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Jpeg2000.Search;

/// <summary>The stack algorithm on one block's bits: it always goes on with the guess that best fits the soft values and the model.</summary>
/// <param name="evidence">Of the frame.</param>
/// <param name="soft">A value for each bit of the frame's pass data.</param>
internal sealed class BlockSearch(FrameEvidence evidence, ISoftBits soft)
{
    // A pass that ends in its own last byte has passed a test that an unfinished one has yet to face.
    private const float NatsForRightLength = 1.5f;

    // Once a guess has reached the block's end, only its near rivals are worth following.
    private const float NatsBehindWinner = 8;
    private const float NatsBehindExactWinner = 16;

    // A step is one fork. The rest of the work is counted by what takes as long.
    private const int MovesInStep = 6;
    private const int CoefficientsInStep = 2;
    private const int CopiesInStep = 24;

    private readonly PlaneInputs _inputs = new();
    private readonly GuessTree _tree = new(soft.IsExact);
    private readonly List<PassStart> _starts = [];
    private readonly List<PlaneOdds> _odds = [];
    private byte[] _segment = [];
    private float[] _llrs = [];
    private int _block;
    private int _startsUsed;
    private int _oddsUsed;
    private long _moves;

    /// <summary>All the work of all its searches.</summary>
    public long Steps => _moves / MovesInStep;

    /// <summary>The last search's guesses that reached the block's end, each with its last bits that had a soft value of 0.</summary>
    public List<(uint Guessed, float Metric)> Endings { get; } = [];

    /// <summary>Searches on from the passes that a block's decoder has accepted.</summary>
    /// <param name="block">It has passes left.</param>
    /// <param name="settled">Its decoder.</param>
    /// <param name="patience">The steps that it may take without finding a better guess.</param>
    /// <param name="lastStep">The value of <see cref="Steps"/> at which it must stop.</param>
    /// <param name="llrs">What it says of the block's next bits, beyond their own soft values. They last until the next search.</param>
    /// <returns>False if nothing at all can follow the accepted passes.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(int block, CodeblockDecoder settled, long patience, long lastStep, out ReadOnlySpan<float> llrs)
    {
        Open(block, settled);
        int lastPass = evidence.Index.PassesOf(block) - 1;
        long lastMove = lastStep * MovesInStep;
        long giveUpAt = _moves + (patience * MovesInStep);
        float least = float.MinValue;
        while (_moves < Math.Min(giveUpAt, lastMove) && _tree.Peak < GuessTree.MostMetric && _tree.TryTake(least, out int branch))
        {
            float peak = _tree.Peak;
            if (!_tree.EndsPass(branch / 2))
            {
                TakeBit(branch);
            }
            else if (_starts[_tree[branch / 2].Start].Pass < lastPass)
            {
                TakeNextPass(branch);
            }
            else
            {
                least = Math.Max(least, _tree.MetricOf(branch) - (soft.IsExact ? NatsBehindExactWinner : NatsBehindWinner));
                Endings.Add((_tree[branch / 2].Guessed, _tree.MetricOf(branch)));
            }

            giveUpAt = _tree.Peak > peak ? _moves + (patience * MovesInStep) : giveUpAt;
        }

        _llrs = _llrs.Length >= _tree.Reach ? _llrs : new float[2 * _tree.Reach];
        llrs = _llrs.AsSpan(0, _tree.Reach);
        return _tree.Weigh(_llrs);
    }

    private static T Next<T>(List<T> spares, ref int used)
        where T : new()
    {
        if (used == spares.Count)
        {
            spares.Add(new T());
        }

        return spares[used++];
    }

    private void Open(int block, CodeblockDecoder settled)
    {
        _block = block;
        _startsUsed = _oddsUsed = 0;
        _tree.Clear();
        Endings.Clear();
        _inputs.Open(evidence, block);
        BlockShape shape = _inputs.Block.Shape;
        _moves += shape.CoefficientCount * MovesInStep / (2 * CoefficientsInStep);
        ReadOnlySpan<Chunk> chunks = evidence.Index.ChunksOf(block);
        int firstOfPlane = PassStart.FirstOfPlane(settled.Passes);
        PassStart plane = Next(_starts, ref _startsUsed);
        plane.CopyFrom(settled.After(firstOfPlane), shape, chunks[firstOfPlane]);
        BeginPlane(plane);
        PassStart start = Next(_starts, ref _startsUsed);
        start.CopyFrom(settled.Decoded, shape, chunks[settled.Passes]);
        start.ContinuePlane(plane);
        BeginPass(GuessTree.None, metric: 0);
    }

    private void BeginPlane(PassStart start)
    {
        PlaneOdds odds = Next(_odds, ref _oddsUsed);
        _inputs.StartPlane(start.Decoded);
        odds.Compute(_inputs, evidence.IsTemporal ? Network.Temporal : Network.Spatial);
        start.BeginPlane(odds);
        _moves += start.Shape.CoefficientCount * MovesInStep / CoefficientsInStep;
    }

    private void BeginPass(int parent, float metric)
    {
        ref Fork fork = ref _tree.Draft();
        fork.Start = _startsUsed - 1;
        fork.Guessed = parent == GuessTree.None ? 0 : _tree[parent / 2].Guessed;
        fork.Cursor = new PassCursor(_starts[fork.Start], metric);
        Follow(ref fork, parent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeBit(int branch)
    {
        _tree.Close(branch);
        ref Fork fork = ref _tree.Draft();
        fork = _tree[branch / 2];
        sbyte value = _tree.SoftOf(branch / 2);
        fork.Guessed = value == 0 ? (fork.Guessed << 1) | ((uint)branch & 1) : fork.Guessed;
        fork.Cursor.Score += SoftBits.LogChance(value, branch & 1);
        fork.Cursor.Mq.Feed((uint)branch & 1);
        Follow(ref fork, branch);
    }

    // The real decoder has the last word on the pass, and leaves the state that the next one needs.
    private void TakeNextPass(int branch)
    {
        _tree.Close(branch);
        PassStart before = _starts[_tree[branch / 2].Start];
        _segment = _segment.Length >= before.Chunk.Length ? _segment : new byte[2 * before.Chunk.Length];
        Span<byte> segment = _segment.AsSpan(0, before.Chunk.Length);
        segment.Clear();
        _tree.ReadPass(branch / 2, segment);
        _moves += (before.Shape.CoefficientCount * MovesInStep / CopiesInStep) + (16 * segment.Length);
        PassStart start = Next(_starts, ref _startsUsed);
        if (!start.TryFollow(before, segment, evidence.Index.PlanesOf(_block), evidence.Index.ChunksOf(_block)[before.Pass + 1]))
        {
            _startsUsed--;
            return;
        }

        if (CodingPass.IsPropagation(start.Pass))
        {
            BeginPlane(start);
        }
        else
        {
            start.ContinuePlane(before);
        }

        BeginPass(branch, _tree.MetricOf(branch));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(ref Fork fork, int parent)
    {
        ref PassCursor cursor = ref fork.Cursor;
        PassStart start = _starts[fork.Start];
        int bits = cursor.Mq.Bits;
        bool hasAllBits = bits == 8 * start.Chunk.Length;
        if (hasAllBits)
        {
            cursor.Mq.End();
        }

        _moves += MovesInStep;
        bool isOver = cursor.Advance(start, ref _moves);
        if (hasAllBits && isOver && cursor.Mq.EndsPredictably)
        {
            _tree.Grow(parent, cursor.Score + (bits * LogOdds.Ln2) + NatsForRightLength, soft: null);
        }
        else if (!hasAllBits && !cursor.Mq.IsSpent && (!isOver || cursor.Mq.IsAtLowerBound))
        {
            _tree.Grow(parent, cursor.Score + (cursor.Mq.BitsUsed * LogOdds.Ln2), soft.At((8 * start.Chunk.Offset) + bits, fork.Guessed));
        }
    }
}
