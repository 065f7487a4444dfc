using System.Numerics.Tensors;
using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.RateMatching;

namespace Jscd.Studies.ErrorRates;

/// <summary>Keeps as many codewords going as the decoder takes side by side, and replaces each as soon as it is done.</summary>
internal sealed class LdpcTrial(LdpcCode code, DecoderOptions options, int maxIterations) : ICodeTrial
{
    private const int Idle = -1;
    private const int WordsInBatch = 64;

    private readonly DecoderPool _decoders = new(code.Matrix, options);
    private readonly SentOrder _order = code.OrderOf(code.InformationBits);

    public int InformationBits => code.InformationBits;

    public double Rate => code.Rate;

    /// <summary>Sends words on this thread, in batches, until enough have gone wrong or the most have been sent.</summary>
    public (int Words, int Wrong) CountWordErrors(IChannel channel, ulong seed, int enoughWrong, int mostWords, CancellationToken stop)
    {
        int words = 0;
        int wrong = 0;
        while (wrong < enoughWrong && words < mostWords)
        {
            stop.ThrowIfCancellationRequested();
            int[] bitErrors = new int[Math.Min(WordsInBatch, mostWords - words)];
            Run(channel, seed, words, bitErrors);
            words += bitErrors.Length;
            wrong += bitErrors.Count(errors => errors > 0);
        }

        return (words, wrong);
    }

    public void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors)
    {
        using IWordDecoder decoder = _decoders.Rent();
        int[] frameInLane = [.. Enumerable.Repeat(Idle, _decoders.WordsSideBySide)];
        byte[][] sent = [.. frameInLane.Select(_ => new byte[code.Length + 64])];
        byte[] onAir = new byte[code.SentBits];
        float[] received = new float[code.SentBits];
        float[] llrs = new float[code.Length];
        for (int started = 0, finished = 0; finished < bitErrors.Length; decoder.Iterate())
        {
            for (int lane = 0; lane < frameInLane.Length; lane++)
            {
                if (frameInLane[lane] != Idle && (!decoder.IsActive(lane) || decoder.IterationsOf(lane) == maxIterations))
                {
                    bitErrors[frameInLane[lane]] = TensorPrimitives.HammingDistance<byte>(
                        sent[lane].AsSpan(0, InformationBits),
                        decoder.BitsOf(lane)[..InformationBits]
                    );
                    frameInLane[lane] = Idle;
                    finished++;
                }

                if (frameInLane[lane] == Idle && started < bitErrors.Length)
                {
                    ICodeTrial.FillRandom(seed, firstFrame + started, sent[lane]);
                    code.Encode(sent[lane]);
                    _order.Send(sent[lane], onAir);
                    channel.Transmit(firstFrame + started, onAir, received);
                    Array.Clear(llrs);
                    _order.AddReceived(received, llrs);
                    decoder.Start(lane, llrs);
                    frameInLane[lane] = started++;
                }
            }
        }
    }
}
