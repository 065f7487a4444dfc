using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Vlc;

/// <summary>Plays a frame's estimates back beside the truth. This scheme vouches for nothing, so it has no false accepts.</summary>
internal sealed class VlcAuditor(ScanCodes codes, SegmentedFormat format) : IAuditor
{
    public Picture DecodeClean(SourceStream sent) => JpegDecoder.Decode(ScanOf(sent)).Picture;

    public long ChannelUses(SourceStream sent) => format.ChannelUses(sent);

    /// <summary>Its MCUs stand for passes.</summary>
    public int Passes(SourceStream sent)
    {
        ScanLayout layout = VlcHeaders.Parse(sent.Headers, sent.Data.Length).Layout;
        return layout.Blocks / layout.BlocksPerMcu;
    }

    public FrameAudit Audit(SourceStream sent, IReadOnlyList<Exchange> exchanges)
    {
        var decoder = new VlcSourceDecoder(codes);
        foreach (Exchange exchange in exchanges)
        {
            decoder.Absorb(exchange.Estimate.Body);
        }

        CodedScan scan = ScanOf(sent);
        int bits = scan.Intervals.Concat(scan.Amplitudes).Last().End;
        int[] errors = [.. Bits.Differences(decoder.Decide()?.Data ?? new byte[sent.Data.Length], sent.Data).Where(bit => bit < bits)];

        // With each interval cut at its first error, the blocks that can still be read are the sound ones.
        CodedScan sound = scan with
        {
            Intervals = [.. scan.Intervals.Select(range => BeforeFirstError(range, errors))],
            Amplitudes = [.. scan.Amplitudes.Select(range => BeforeFirstError(range, errors))],
        };
        int[] soundBlocks = [.. sound.Intervals.Select((_, interval) => JpegDecoder.Read(sound, interval).Blocks)];
        int[] soundMcus = [.. IntervalStrips.Of(scan.Format.Layout, soundBlocks).Select(strip => strip.KeptPasses)];
        return new FrameAudit(bits, errors.Length, Words: 1, WordErrors: Math.Sign(errors.Length), FalseAccepts: 0, soundMcus);
    }

    private static BitRange BeforeFirstError(BitRange interval, int[] errors)
    {
        int found = Array.BinarySearch(errors, interval.Start),
            next = found < 0 ? ~found : found;
        return next < errors.Length && errors[next] < interval.End ? interval with { Length = errors[next] - interval.Start } : interval;
    }

    private CodedScan ScanOf(SourceStream sent) => VlcHeaders.Parse(sent.Headers, sent.Data.Length).ScanOf(sent.Data, codes);
}
