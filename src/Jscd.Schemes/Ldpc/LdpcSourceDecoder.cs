using System.Collections.Concurrent;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Ldpc.Model;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Keeps its own copy of a frame's pass data, vouches for the valid passes, and makes the picture from them.</summary>
/// <remarks>The ideal detector only changes the verdicts. The picture always comes from the real check.</remarks>
internal sealed class LdpcSourceDecoder(ConcurrentStack<PassChecker> finished, double modelBudget) : ISourceDecoder
{
    private OpenFrame? _frame;
    private ModelJudge? _model;
    private Picture[] _before = [];
    private long _allowedSteps = long.MaxValue;
    private int[] _suspects = [];

    public long WorkBits =>
        _frame is null ? 0 : 8 * _frame.Checker.PassesDecoded * _frame.Data.Bytes.Length / Math.Max(1, _frame.Index.Chunks.Length);

    public DecodedBlocks? Blocks => _frame is null ? null : new DecodedBlocks(_frame.Index, _frame.Checker.Check) { MayBeFalse = true };

    public long ModelSteps => _model?.Steps ?? 0;

    public void Recall(Picture[] before) => _before = before;

    public void Allow(long modelSteps) => _allowedSteps = modelSteps;

    public void Absorb(EstimateBody estimate)
    {
        LdpcEstimate changes = StalledEstimate.HardPartOf(estimate);
        _frame?.Data.Absorb(changes, _frame.NoteChange);
        _frame ??= changes.Opening is null ? null : Open(changes.Opening);
        _suspects = changes.Suspects;
        if (estimate is StalledEstimate stalled)
        {
            _model ??= new ModelJudge(_frame!.Index, 8 * _frame.Data.Bytes.Length, modelBudget, _before);
            _model.Absorb(stalled.Soft);
        }
    }

    public VerdictBody Judge()
    {
        if (_model?.TryJudge(_allowedSteps) is { } modelled)
        {
            return modelled;
        }

        int[] corrected = [.. _suspects.Where(_frame!.TryCorrect)];
        if (!_frame.HasOracle)
        {
            _frame.Checker.CheckAll();
        }

        return new LdpcVerdict(_frame.Voucher.Judge(), corrected);
    }

    public Rendering? Render() => _frame is null ? null : Rendering.Of(_frame.Checker.Render(), _frame.Index, _frame.Checker.ValidPasses);

    public void Release()
    {
        _model?.Dispose();
        if (_frame is not null)
        {
            finished.Push(_frame.Checker);
            _frame = null;
        }
    }

    private OpenFrame Open(LdpcOpening opening)
    {
        var judged = new JudgedData(opening.Data);
        byte[] data = judged.Bytes;
        var index = CodestreamIndex.OfHeaders(opening.Headers, data.Length);
        var checker = new PassChecker(index, data, finished.TryPop(out PassChecker? spare) ? spare : null);
        Func<int, int> detector = opening.Oracle is null ? checker.ValidPasses : new IdealDetector(index, data, opening.Oracle).ValidPasses;
        return new OpenFrame(index, judged, checker, detector, new Voucher(index, detector), HasOracle: opening.Oracle is not null);
    }

    private sealed record OpenFrame(
        CodestreamIndex Index,
        JudgedData Data,
        PassChecker Checker,
        Func<int, int> ValidPasses,
        Voucher Voucher,
        bool HasOracle
    )
    {
        public void NoteChange(int bit)
        {
            Chunk pass = Index.ChunkAt(bit / 8);
            Checker.Invalidate(pass.Block, pass.FirstPass);
            Voucher.NoteChange(pass);
        }

        /// <summary>Flips a bit of a pass that still fails, and keeps the flip if the pass then becomes valid.</summary>
        public bool TryCorrect(int bit)
        {
            Chunk pass = Index.ChunkAt(bit / 8);
            if (ValidPasses(pass.Block) != pass.FirstPass)
            {
                return false;
            }

            Bits.Flip(Data.Bytes, bit);
            NoteChange(bit);
            if (ValidPasses(pass.Block) > pass.FirstPass)
            {
                Data.Hold(bit);
                return true;
            }

            // The pass is known to fail as it was, so the checker need not look again.
            Bits.Flip(Data.Bytes, bit);
            return false;
        }
    }
}
