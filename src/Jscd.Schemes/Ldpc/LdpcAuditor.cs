using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc;

/// <summary>Plays a frame's messages back beside the truth, so the decoders keep no score themselves.</summary>
internal sealed class LdpcAuditor(FrameFormat format) : IAuditor
{
    public Picture DecodeClean(SourceStream sent) =>
        Jpeg2000Decoder.Decode(CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length), sent.Data).Picture;

    public long ChannelUses(SourceStream sent) => format.ChannelUses(new CodestreamSize(sent.Headers.Length, sent.Data.Length));

    public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges)
    {
        var index = CodestreamIndex.OfHeaders(sent.Headers, sent.Data.Length);
        byte[] data = new byte[sent.Data.Length];
        JudgedData? judgedData = null;
        HashSet<Chunk> falselyAccepted = [];
        foreach ((Estimate estimate, Verdict? verdict) in exchanges)
        {
            var changes = (LdpcEstimate)estimate.Body;
            var judged = (LdpcVerdict?)verdict?.Body;
            judgedData?.Absorb(changes);
            judgedData ??= changes.Opening is null ? null : new JudgedData(changes.Opening.Data);
            data = judgedData?.Bytes ?? data;
            Array.ForEach(judged?.Corrected ?? [], bit => judgedData!.Correct(bit));

            foreach (JudgedRun run in judged?.Changes.Where(run => run.Standing >= Standing.Valid) ?? [])
            {
                int[] wrong = Bits.Differences(data.AsSpan(run.Start, run.Length), sent.Data.AsSpan(run.Start, run.Length));
                falselyAccepted.UnionWith(wrong.Select(bit => index.ChunkAt(run.Start + (bit / 8))));
            }
        }

        DataLayout layout = format.Layout(sent.Headers, data.Length, exchanges[0].Estimate.Key.Receiver);
        int[] errors = Bits.Differences(data, sent.Data);
        Func<int, int> soundPassesOf = index.Style.RestartsEachPass
            ? new IdealDetector(index, data, sent.Data).ValidPasses
            : new PrefixDecoder(index, data, errors).KeptPasses;
        int[] soundPasses = [.. Enumerable.Range(0, index.Layout.Blocks.Count).Select(soundPassesOf)];
        return new FrameAudit(
            8L * data.Length,
            errors.Length,
            layout.Train.Words,
            errors.Select(layout.WordOf).Distinct().Count(),
            falselyAccepted.Count,
            soundPasses
        );
    }
}
