using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Rtp.Payloads;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Plain;

/// <summary>Counts each packet as a word. A byte that was lost, or whose packet header was, counts as a guess of 0.</summary>
internal sealed class PlainAuditor(PlainSettings settings) : IAuditor
{
    public Picture DecodeClean(SourceStream sent) => Jpeg2000Decoder.DecodeFrame(CodestreamOf(sent)).Picture;

    public long ChannelUses(SourceStream sent) => PayloadsOf(CodestreamOf(sent)).Sum(payload => 8L * payload.Length);

    public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges)
    {
        byte[] codestream = CodestreamOf(sent);
        var estimate = (PlainEstimate)exchanges[0].Estimate.Body;
        HoledCodestream received = estimate.Join();
        var index = CodestreamIndex.OfCodestream(codestream);
        byte[] usable = new byte[codestream.Length];
        foreach (Chunk pass in PlacedPasses(codestream, received.IsLost))
        {
            Range came = Math.Min(pass.Offset, received.Bytes.Length)..Math.Min(pass.End, received.Bytes.Length);
            received.Bytes.AsSpan(came).CopyTo(usable.AsSpan(pass.Offset));
        }

        int packets = PayloadsOf(codestream).Length;
        return new FrameAudit(
            8L * sent.Data.Length,
            index.Chunks.Sum(pass =>
                TensorPrimitives.HammingBitDistance<byte>(usable.AsSpan(pass.Offset..pass.End), codestream.AsSpan(pass.Offset..pass.End))
            ),
            packets,
            packets - estimate.Payloads.DistinctBy(payload => Fragment.TryParse(payload, out int offset, out _) ? offset : -1).Count(),
            FalseAccepts: 0,
            [.. Enumerable.Range(0, index.Layout.Blocks.Count).Select(new IdealDetector(index, usable, codestream).ValidPasses)]
        );
    }

    private static byte[] CodestreamOf(SourceStream sent) => new SplitCodestream(sent.Headers, sent.Data).Join();

    // Those whose packet headers a receiver with these holes can read.
    private static Chunk[] PlacedPasses(byte[] codestream, bool[] isLost)
    {
        bool[] holes = [.. isLost, .. Enumerable.Repeat(true, codestream.Length - isLost.Length)];
        MainHeader header = MainHeaderReader.Read(codestream);
        var source = new PacketSource(codestream, header.PacketsStart, null, codestream) { IsLost = holes };
        return new CodestreamIndex(header.LayOut(), header.Quantisations, source).Chunks;
    }

    private byte[][] PayloadsOf(byte[] codestream) => Fragmenter.Cut(codestream, settings.PayloadBytes);
}
