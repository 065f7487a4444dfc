using Jscd.Channels;
using Jscd.Fec.Convolutional;
using Jscd.Schemes.Chase.Arithmetic;

namespace Jscd.Studies.ErrorRates;

/// <summary>
/// Takes a frame's streams through the code, the channel and the decoders (Zaibi et al., Figure 4). It serves one thread.
/// </summary>
internal sealed class PacketTransceiver(PacketCoding link, int mostBits)
{
    private readonly PacketDecoder _decoder = new(link.Coder, link.Rule);
    private readonly BcjrDecoder? _bcjr = link.Code is null ? null : BcjrDecoder.Create(link.Code, BcjrKind.Exact);
    private readonly ViterbiDecoder? _viterbi = link.Code is null ? null : new ViterbiDecoder(link.Code);
    private readonly Dictionary<int, Interleaver> _interleavers = [];
    private readonly byte[][] _packets = link.CreatePackets();
    private readonly PacketOutcome[] _outcomes = new PacketOutcome[link.PacketsPerFrame];
    private readonly byte[] _bits = new byte[mostBits];
    private readonly byte[] _symbols = new byte[link.Code?.SymbolsFor(mostBits) ?? 0];
    private readonly float[] _llrs = new float[link.Code?.SymbolsFor(mostBits) ?? 0];
    private readonly float[] _soft = new float[mostBits];
    private readonly float[] _extrinsic = new float[mostBits];
    private readonly float[] _priors = new float[mostBits];
    private readonly float[] _shuffled = new float[mostBits];

    /// <summary>A packet of the latest frame, or nothing if the decoder could not make a whole one.</summary>
    public ReadOnlySpan<byte> Received(int packet) => _outcomes[packet] == PacketOutcome.Short ? [] : _packets[packet];

    public void Send(IChannel channel, int frame, ReadOnlySpan<byte> bits, Range[] streams)
    {
        if (link.Code is not { } code)
        {
            channel.Transmit(frame, bits, _soft.AsSpan(0, bits.Length));
            DecodePackets(streams, wantsExtrinsic: false);
        }
        else if (link.Rule.TestBits == 0)
        {
            // The baseline is not interleaved: that would scatter each burst of Viterbi errors over more packets.
            _viterbi!.Decode(Transmit(code, channel, frame, bits), _bits.AsSpan(0, bits.Length));
            Bpsk.Modulate(_bits.AsSpan(0, bits.Length), _soft);
            DecodePackets(streams, wantsExtrinsic: false);
        }
        else
        {
            if (!_interleavers.TryGetValue(bits.Length, out Interleaver? interleaver))
            {
                interleaver = _interleavers[bits.Length] = Interleaver.Random(bits.Length, (ulong)bits.Length);
            }

            interleaver.Interleave(bits, _bits);
            Iterate(Transmit(code, channel, frame, _bits.AsSpan(0, bits.Length)), interleaver, streams);
        }
    }

    private Span<float> Transmit(ConvolutionalCode code, IChannel channel, int frame, ReadOnlySpan<byte> bits)
    {
        int symbols = code.SymbolsFor(bits.Length);
        code.Encode(bits, _symbols);
        channel.Transmit(frame, _symbols.AsSpan(0, symbols), _llrs.AsSpan(0, symbols));
        return _llrs.AsSpan(0, symbols);
    }

    private void Iterate(ReadOnlySpan<float> llrs, Interleaver interleaver, Range[] streams)
    {
        for (int iteration = 1; ; iteration++)
        {
            _bcjr!.Decode(llrs, _priors.AsSpan(0, iteration == 1 ? 0 : interleaver.Length), _shuffled.AsSpan(0, interleaver.Length));
            interleaver.Deinterleave<float>(_shuffled, _soft);
            if (DecodePackets(streams, wantsExtrinsic: false) || iteration == link.MaxIterations)
            {
                return;
            }

            DecodePackets(streams, wantsExtrinsic: true);
            interleaver.Interleave<float>(_extrinsic, _priors);
        }
    }

    /// <returns>Whether all are valid.</returns>
    private bool DecodePackets(Range[] streams, bool wantsExtrinsic)
    {
        for (int packet = 0; packet < streams.Length; packet++)
        {
            Span<float> extrinsic = wantsExtrinsic ? _extrinsic.AsSpan(streams[packet]) : [];
            _outcomes[packet] = _decoder.Decode(_soft.AsSpan(streams[packet]), _packets[packet], extrinsic);
        }

        return Array.TrueForAll(_outcomes, outcome => outcome == PacketOutcome.Valid);
    }
}
