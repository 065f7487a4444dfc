using Jscd.Core;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Ldpc.Feedback;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Keeps its own copy of a frame's pass data, vouches for the valid passes, and makes the picture from them.</summary>
/// <remarks>The ideal detector only changes the verdicts. The picture always comes from the real check.</remarks>
internal sealed class LdpcSourceDecoder(bool awaitsConfirmation) : ISourceDecoder
{
    private OpenFrame? _frame;

    public void Absorb(EstimateBody estimate)
    {
        var changes = (LdpcEstimate)estimate;
        _frame ??= changes.Opening is null ? null : Open(changes.Opening);
        foreach (int bit in changes.FlippedBits())
        {
            Bits.Flip(_frame!.Data, bit);
            Chunk pass = _frame.Index.ChunkAt(bit / 8);
            _frame.Checker.Invalidate(pass.Block, pass.FirstPass);
            _frame.Voucher.NoteChange(pass);
        }
    }

    public VerdictBody Judge() => _frame!.Voucher.Judge();

    public Rendering? Render() => _frame is null ? null : new Rendering(
        _frame.Checker.Render(),
        [
            .. _frame.Index.Layout.Blocks.Select((block, number) =>
                new BlockOutcome(block.Component, block.X, block.Y, block.Width, block.Height, _frame.Index.PassesOf(number), _frame.Checker.ValidPasses(number))),
        ]);

    private OpenFrame Open(LdpcOpening opening)
    {
        byte[] data = [.. opening.Data];
        var index = CodestreamIndex.OfHeaders(opening.Headers, data.Length);
        var checker = new PassChecker(index, data);
        Func<int, int> detector = opening.Oracle is null ? checker.ValidPasses : new IdealDetector(index, data, opening.Oracle).ValidPasses;
        return new OpenFrame(index, data, checker, new Voucher(index, detector, awaitsConfirmation));
    }

    private sealed record OpenFrame(CodestreamIndex Index, byte[] Data, PassChecker Checker, Voucher Voucher);
}
