using System.Numerics.Tensors;
using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Simd;

namespace Jscd.Studies.ErrorRates;

/// <summary>Keeps one codeword in each vector lane, and refills a lane as soon as its word is done.</summary>
internal sealed class LdpcTrial(LdpcCode code, DecoderOptions options, int maxIterations) : ICodeTrial
{
    private const int Idle = -1;

    private readonly DecoderPool _decoders = new(code.Matrix, options);

    public int InformationBits => code.InformationBits;

    public double Rate => code.Rate;

    public void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors)
    {
        using IWordDecoder decoder = _decoders.Rent();
        int[] frameInLane = [.. Enumerable.Repeat(Idle, (int)Processor.WidestVectors / (8 * sizeof(float)))];
        byte[][] sent = [.. frameInLane.Select(_ => new byte[code.Length + 64])];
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
                    channel.Transmit(firstFrame + started, sent[lane].AsSpan(0, code.SentBits), llrs.AsSpan(0, code.SentBits));
                    decoder.Start(lane, llrs);
                    frameInLane[lane] = started++;
                }
            }
        }
    }
}
