using System.Collections.Concurrent;
using Jscd.Core;
using Jscd.Fec.Convolutional;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>A frame whose preamble is sound, with the LLRs of its data.</summary>
internal sealed record SegmentedFrame(Reception Reception, Preamble Preamble, SegmentLayout Layout)
{
    public ReadOnlySpan<float> LlrsOf(Segment segment) =>
        Reception.Llrs.AsSpan(^Layout.Symbols..).Slice(segment.FirstSymbol, segment.Symbols);
}

/// <summary>Reads each frame's preamble, and makes the channel decoder that its receiver calls for.</summary>
internal sealed class SegmentedReceiver(SegmentedFormat format)
{
    private readonly ConcurrentQueue<SegmentDecoder> _idle = [];

    public IChannelDecoder CreateChannelDecoder(Reception reception)
    {
        if (Open(reception) is not { } frame)
        {
            return OneStepDecoder.Lost(reception.Key, SoftEstimate.Lost);
        }

        return format.Iterates(reception.Key.Receiver)
            ? new IterativeDecoder(format.Settings, frame, _idle)
            : new OneStepDecoder(frame.Layout.Symbols, () => DecodeInTandem(frame));
    }

    private SegmentedFrame? Open(Reception reception)
    {
        byte[] bytes = reception.IdealHeaders ?? format.PreambleCode.Decode(reception.Llrs);
        long dataSymbols = reception.Llrs.Length - (reception.IdealHeaders is null ? format.PreambleCode.Symbols(bytes.Length) : 0);
        if (Preamble.Parse(bytes) is not { DataLength: >= 0 } preamble || 8L * preamble.DataLength > dataSymbols)
        {
            return null;
        }

        SegmentLayout layout = format.Layout(preamble.Headers, preamble.DataLength, reception.Key.Receiver);
        return layout.Symbols == dataSymbols ? new SegmentedFrame(reception, preamble, layout) : null;
    }

    // Viterbi's algorithm always finds a codeword, so it reports no failures.
    private Estimate DecodeInTandem(SegmentedFrame frame)
    {
        var viterbi = new ViterbiDecoder(format.Settings.Code);
        (byte[] shuffled, byte[] plain) = (new byte[frame.Layout.MostBits], new byte[frame.Layout.MostBits]);
        byte[] data = new byte[frame.Layout.Bytes];
        foreach (Segment segment in frame.Layout.Segments)
        {
            viterbi.Decode(frame.LlrsOf(segment), shuffled.AsSpan(0, segment.Bits));
            segment.Interleaver.Deinterleave<byte>(shuffled, plain);
            Bits.Pack(plain.AsSpan(0, segment.Bits), data.AsSpan(segment.FirstByte));
        }

        FrameKey key = frame.Reception.Key;
        var body = new SoftEstimate(new SoftOpening(frame.Preamble.Headers, data.Length, data, Oracle: null), []);
        int[] iterations = [.. frame.Layout.Segments.Select(_ => 1)];
        return new Estimate(key, 1, body, new ChannelReport(iterations, 0, key.Frame < format.Settings.TracedFrames ? [body] : []));
    }
}
