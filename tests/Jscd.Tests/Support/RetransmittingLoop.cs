using Jscd.Channels;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using static Jscd.Tests.Support.PlainLoop;

namespace Jscd.Tests.Support;

/// <summary>One frame's sender and decoders with a return path, and no actors. Every message crosses as bytes.</summary>
internal sealed class RetransmittingLoop : IDisposable
{
    private const int NoiseFramesForEachFrame = 16;

    private readonly IScheme _scheme;
    private readonly SourceStream _stream;
    private readonly AwgnChannel _channel;
    private readonly IRetransmitter _sender;
    private readonly ISourceDecoder _sourceDecoder;

    public RetransmittingLoop(IScheme scheme, SourceStream stream, Receiver receiver, double esN0Db, Action<float[]>? damage = null)
    {
        _scheme = scheme;
        _stream = stream;
        _channel = new AwgnChannel(SignalToNoise.FromEsN0(esN0Db, scheme.CodeRate), seed: 1);
        _sender = (IRetransmitter)scheme.CreatePacketizer();
        _sourceDecoder = scheme.CreateSourceDecoder();
        First = _sender.Pack(stream, receiver);
        var llrs = Carry(First.Bits, round: 0);
        damage?.Invoke(llrs);
        Decoder = (ICombiningDecoder)scheme.CreateChannelDecoder(new Reception(First.Key, llrs, null, First.IdealHeaders, First.Oracle));
    }

    public Transmission First { get; }

    public ICombiningDecoder Decoder { get; }

    public List<Exchange> Exchanges { get; } = [];

    public List<Retransmission> Resent { get; } = [];

    public long ResentBits => Resent.Sum(again => again.Bits.Length);

    public bool IsIntact => _sourceDecoder.Render() is not null && _scheme.CreateAuditor().Audit(_stream, Exchanges).BitErrors == 0;

    public RetransmittingLoop Run(int rounds)
    {
        Decode();
        while (Resent.Count < rounds && Decoder.Request(Resent.Count + 1) is { } request)
        {
            Retransmit(request);
            Decode();
        }

        return this;
    }

    public void Retransmit(RetransmissionRequest request, bool isLost = false)
    {
        var again = Crossed(_sender.Resend(_stream, Crossed(request)));
        Resent.Add(again);
        var llrs = isLost ? new float[again.Bits.Length] : Carry(again.Bits, request.Round);
        Decoder.Combine(Crossed(new ReceivedRetransmission(again.Request, llrs)));
    }

    /// <summary>Goes on until the channel decoder stops. Its final estimate is judged too, so that its request is up to date.</summary>
    public void Decode()
    {
        Estimate estimate;
        do
        {
            estimate = Crossed(Decoder.Advance(null));
            _sourceDecoder.Absorb(estimate.Body);
            var verdict = Decoder.WantsVerdicts ? Crossed(new Verdict(estimate.Key, estimate.Iteration, _sourceDecoder.Judge())) : null;
            Exchanges.Add(new Exchange(estimate, verdict));
            if (verdict is not null)
            {
                Decoder.Take(verdict);
            }
        } while (estimate.Final is null);
    }

    public void Dispose()
    {
        Decoder.Dispose();
        _sourceDecoder.Release();
    }

    private float[] Carry(byte[] bits, int round)
    {
        var llrs = new float[bits.Length];
        _channel.Transmit((_stream.Frame * NoiseFramesForEachFrame) + round, bits, llrs);
        return llrs;
    }
}
