using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Rtp.Payloads;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Schemes.Plain;

/// <param name="Source">The encoder's options.</param>
/// <param name="UsesPerPixel">When set, the budget for the payloads with their headers.</param>
/// <param name="PayloadBytes">The most in a packet, after RTP's own header.</param>
internal sealed record PlainSettings(Jpeg2000Options Source, double? UsesPerPixel, int PayloadBytes);

/// <summary>The payloads that came. There is no code to decode, so this is a frame's only estimate.</summary>
[BodyTag(20)]
[MessagePackObject(AllowPrivate = true)]
internal sealed record PlainEstimate([property: Key(0)] byte[][] Payloads) : EstimateBody
{
    public HoledCodestream Join()
    {
        int length = Payloads
            .Select(payload => Fragment.TryParse(payload, out int at, out ReadOnlySpan<byte> bytes) ? at + bytes.Length : 0)
            .DefaultIfEmpty()
            .Max();
        var joined = new HoledCodestream(new byte[length], new bool[length]);
        Array.Fill(joined.IsLost, true);
        foreach (byte[] payload in Payloads)
        {
            if (Fragment.TryParse(payload, out int offset, out ReadOnlySpan<byte> bytes))
            {
                bytes.CopyTo(joined.Bytes.AsSpan(offset));
                joined.IsLost.AsSpan(offset, bytes.Length).Clear();
            }
        }

        return joined;
    }
}

/// <summary>JPEG 2000 in the packets of RFC 5371, with no channel code. The source decoder makes what it can of those that come.</summary>
internal sealed class PlainScheme(PlainSettings settings) : IScheme, IPacketizer
{
    /// <summary>The packets' headers make it a little under 1.</summary>
    public double CodeRate => double.NaN;

    public bool WordsFailTogether => true;

    /// <summary>For their main headers.</summary>
    public bool RecallsPictures => true;

    public ISourceEncoder CreateSourceEncoder() => new PlainSourceEncoder(settings);

    public IPacketizer CreatePacketizer() => this;

    public Transmission Pack(SourceStream stream, Receiver receiver)
    {
        byte[][] payloads = Fragmenter.Cut(new SplitCodestream(stream.Headers, stream.Data).Join(), settings.PayloadBytes);
        return new Transmission(new FrameKey(stream.Frame, receiver), [], null, null, new PacketTrain(payloads, payloads.Length));
    }

    // Each packet counts as a word.
    public IChannelDecoder CreateChannelDecoder(Reception reception)
    {
        byte[][] payloads = reception.Packets ?? [];
        var report = new ChannelReport([.. Enumerable.Repeat(1, payloads.Length)], reception.Missing?.Length ?? 0, []);
        return new OneStepDecoder(0, () => new Estimate(reception.Key, 1, new PlainEstimate(payloads), report));
    }

    public ISourceDecoder CreateSourceDecoder() => new PlainSourceDecoder();

    public IAuditor CreateAuditor() => new PlainAuditor(settings);
}
