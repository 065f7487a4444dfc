using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Search;
using Jscd.Schemes.Common;
using Jscd.Schemes.Ldpc.Framing;
using Jscd.Schemes.Ldpc.Model;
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
        sbyte[]? opinions = null;
        HashSet<Chunk> falselyAccepted = [];
        foreach ((Estimate estimate, Verdict? verdict) in exchanges)
        {
            LdpcEstimate changes = StalledEstimate.HardPartOf(estimate.Body);
            var judged = verdict?.Body as LdpcVerdict;
            judgedData?.Absorb(changes);
            judgedData ??= changes.Opening is null ? null : new JudgedData(changes.Opening.Data);
            data = judgedData?.Bytes ?? data;
            Array.ForEach(judged?.Corrected ?? [], bit => judgedData!.Correct(bit));

            foreach (JudgedRun run in judged?.Changes.Where(run => run.Standing >= Standing.Valid) ?? [])
            {
                int[] wrong = Bits.Differences(data.AsSpan(run.Start, run.Length), sent.Data.AsSpan(run.Start, run.Length));
                falselyAccepted.UnionWith(wrong.Select(bit => index.ChunkAt(run.Start + (bit / 8))));
            }

            if (verdict?.Body is ModelVerdict { Opinions.Mask: not [] } modelled)
            {
                modelled.Opinions.ApplyTo(opinions ??= new sbyte[8 * data.Length]);
                falselyAccepted.UnionWith(index.Chunks.Where(pass => IsFalselyVouched(pass, opinions, sent.Data)));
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

    // The model accepts a pass by giving every bit of it the most that it gives.
    private static bool IsFalselyVouched(Chunk pass, sbyte[] opinions, byte[] sent)
    {
        ReadOnlySpan<sbyte> said = opinions.AsSpan(8 * pass.Offset, 8 * pass.Length);
        bool isVouched = !said.ContainsAnyExcept((sbyte)SoftBits.Vouched, (sbyte)-SoftBits.Vouched);
        for (int bit = 0; isVouched && bit < said.Length; bit++)
        {
            if (Bits.At(sent, (8 * pass.Offset) + bit) != (said[bit] < 0 ? 1 : 0))
            {
                return true;
            }
        }

        return false;
    }
}
