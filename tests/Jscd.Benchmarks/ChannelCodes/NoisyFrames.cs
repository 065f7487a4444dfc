using Jscd.Channels;
using Jscd.Studies.ErrorRates;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>Random data, and the LLRs of its codewords after BPSK over AWGN, made before a decoder is timed.</summary>
internal sealed record NoisyFrames(byte[][] Sent, float[][] Llrs)
{
    public int Count => Sent.Length;

    public static NoisyFrames Make(int frames, int bits, double ebN0Db, int seed, Func<byte[], byte[]> encode)
    {
        var made = new NoisyFrames(new byte[frames][], new float[frames][]);
        byte[] data = new byte[bits + 63];
        for (int frame = 0; frame < frames; frame++)
        {
            ICodeTrial.FillRandom((ulong)seed, frame, data);
            byte[] word = encode(made.Sent[frame] = data[..bits]);
            var channel = new AwgnChannel(SignalToNoise.FromEbN0(ebN0Db, (double)bits / word.Length), (ulong)seed);
            channel.Transmit(frame, word, made.Llrs[frame] = new float[word.Length]);
        }

        return made;
    }

    /// <summary>Times a decoder that takes one frame's LLRs and gives a byte for each information bit.</summary>
    public Tally Time(Action<float[], byte[]> decode)
    {
        byte[] decided = new byte[Sent[0].Length];
        return Tally.Of(Count, () => Enumerable
                .Range(0, Count)
                .Count(frame =>
                {
                    decode(Llrs[frame], decided);
                    return !decided.AsSpan().SequenceEqual(Sent[frame]);
                }));
    }
}
