using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Chase;

/// <summary>Plays a frame's estimates through the search again, beside the truth. Errors are those left after the search.</summary>
internal sealed class ChaseAuditor(ChaseRule rule, SegmentedFormat format) : IAuditor
{
    public Picture DecodeClean(SourceStream sent) =>
        Jpeg2000Decoder.Decode(CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length), sent.Data).Picture;

    public long ChannelUses(SourceStream sent) => format.ChannelUses(sent);

    public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges)
    {
        var index = CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length);
        ChaseFrame? frame = null;
        HashSet<Chunk> falselyAccepted = [];
        foreach ((Estimate estimate, Verdict? verdict) in exchanges)
        {
            frame = ChaseFrame.Absorb(frame, (SoftEstimate)estimate.Body, rule);
            if (frame is not null && verdict is not null)
            {
                int[] wrongBits = Bits.Differences(frame.BestData(), sent.Data);
                falselyAccepted.UnionWith(wrongBits.Select(bit => index.ChunkAt(bit / 8)).Where(frame.IsValid));
            }
        }

        byte[] data = frame?.BestData() ?? new byte[sent.Data.Length];
        BlockGroup[] groups = BlockGroups.Of(index, rule.GroupSize);
        return new FrameAudit(
            8L * data.Length,
            Bits.Differences(data, sent.Data).Length,
            groups.Length,
            groups.Count(group => !data.AsSpan(group.FirstByte, group.Bytes).SequenceEqual(sent.Data.AsSpan(group.FirstByte, group.Bytes))),
            falselyAccepted.Count,
            [.. Enumerable.Range(0, index.Layout.Blocks.Count).Select(new IdealDetector(index, data, sent.Data).ValidPasses)]
        );
    }
}
