using Jscd.Actors.Timing;
using Jscd.Imaging;

namespace Jscd.Actors.Loop;

/// <summary>How long one receiver's next steps should take, so that a frame can leave the loop in time for its deadline.</summary>
/// <remarks>It starts from the cost model, and then goes by the longest of the recent steps.</remarks>
internal sealed class Forecast(CostModel costs, bool isReal)
{
    // What a long step still counts for after each later one.
    private const double Memory = 0.98;
    private const double Margin = 1.25;

    private double? _iterateMs;
    private double? _judgeMs;
    private double _finishMs;
    private double _bitsPerMs = 1000 * costs.ChannelDecoderMbitS;

    /// <summary>
    /// The least time in which a frame can be decoded at all, with room to spare. The link stops waiting for packets that early.
    /// </summary>
    public static double LeastMs(CostModel costs, PictureFormat format, long channelBits) =>
        2 * (costs.ChannelDecodeMs(channelBits) + costs.SourceDecodeMs(channelBits) + costs.RenderMs(format));

    public double IterateMs(long channelBits) => Margin * (_iterateMs ?? costs.ChannelDecodeMs(channelBits));

    public double JudgeMs(long channelBits) => Margin * (_judgeMs ?? costs.SourceDecodeMs(channelBits));

    /// <summary>From the last estimate to the picture. Real threads also take time to wake.</summary>
    public double FinishMs(PictureFormat format, long channelBits) =>
        (isReal ? 2 : 0) + (Margin * Math.Max(_finishMs, costs.SourceDecodeMs(channelBits) + costs.RenderMs(format)));

    public long WorkBitsIn(double ms) => (long)Math.Clamp(ms * _bitsPerMs / Margin, 0, long.MaxValue / 2);

    public void Learn(LoopReply reply, Step step)
    {
        double tookMs = step.EndMs - step.ReadyMs;
        double Recalled(double? ms) => Math.Max(tookMs, Memory * ms ?? 0);
        switch (reply)
        {
            case ChannelReply { Estimate: var estimate }:
                _bitsPerMs = reply.WorkBits > 0 && tookMs > 0 ? Math.Min(reply.WorkBits / tookMs, _bitsPerMs / Memory) : _bitsPerMs;
                _iterateMs = estimate is { Final: null } ? Recalled(_iterateMs) : _iterateMs;
                break;
            case SourceReply { Verdict: not null }:
                _judgeMs = Recalled(_judgeMs);
                break;
            default:
                _finishMs = Recalled(_finishMs);
                break;
        }
    }

    /// <summary>
    /// After a frame that there seemed no time for. Without this, one long step could keep all later frames from being tried.
    /// </summary>
    public void Relax() => (_iterateMs, _judgeMs, _finishMs) = (_iterateMs / 2, _judgeMs / 2, _finishMs / 2);
}
