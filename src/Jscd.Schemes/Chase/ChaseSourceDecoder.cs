using Jscd.Jpeg2000;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Chase;

/// <summary>Settles the segments whose passes are all valid, and returns extrinsic values for the rest.</summary>
/// <remarks>The ideal detector only chooses among the candidates. The picture always comes from the real check.</remarks>
internal sealed class ChaseSourceDecoder(ChaseRule rule) : ISourceDecoder
{
    private readonly HashSet<int> _changedBlocks = [];
    private ChaseFrame? _frame;
    private byte[]? _extrinsic;
    private byte[]? _sentExtrinsic;
    private long _renderedBits;

    public long WorkBits => SearchedBits + _renderedBits;

    public long SearchedBits => _frame?.WorkBits ?? 0;

    public DecodedBlocks? Blocks { get; private set; }

    public void Absorb(EstimateBody estimate)
    {
        var soft = (SoftEstimate)estimate;
        _frame = ChaseFrame.Absorb(_frame, soft, rule);
        foreach (SoftSegment segment in _frame is null ? [] : soft.Segments)
        {
            _changedBlocks.UnionWith(_frame!.Groups[segment.Segment].Passes.Select(pass => pass.Block));
        }
    }

    public VerdictBody Judge()
    {
        if (_frame is not { Groups: var groups } frame)
        {
            return new SoftVerdict([], []);
        }

        ILookup<bool, int> bySettled = Enumerable
            .Range(0, groups.Length)
            .Where(segment => groups[segment].Passes.Any(pass => _changedBlocks.Contains(pass.Block)))
            .ToLookup(segment => groups[segment].Passes.All(frame.IsValid));
        _changedBlocks.Clear();
        _extrinsic ??= new byte[8 * groups.Sum(group => group.Bytes)];
        _sentExtrinsic ??= new byte[_extrinsic.Length];
        foreach (int block in bySettled[false].SelectMany(segment => groups[segment].Passes).Select(pass => pass.Block).Distinct())
        {
            frame.WriteExtrinsic(block, _extrinsic);
        }

        List<SoftSegment> changed = [];
        foreach (int segment in bySettled[false])
        {
            Range bits = (8 * groups[segment].FirstByte)..(8 * (groups[segment].FirstByte + groups[segment].Bytes));
            if (!_extrinsic.AsSpan(bits).SequenceEqual(_sentExtrinsic.AsSpan(bits)))
            {
                _extrinsic.AsSpan(bits).CopyTo(_sentExtrinsic.AsSpan(bits));
                changed.Add(new SoftSegment(segment, _extrinsic[bits]));
            }
        }

        return new SoftVerdict([.. changed], [.. bySettled[true]]);
    }

    public Rendering? Render()
    {
        if (_frame is null)
        {
            return null;
        }

        _renderedBits += 8L * _frame.BestData().Length;
        var checker = new PassChecker(_frame.Index, _frame.BestData());
        Blocks = new DecodedBlocks(_frame.Index, checker.Check) { MayBeFalse = true };
        return Rendering.Of(checker.Render(), _frame.Index, checker.ValidPasses);
    }
}
