using Jscd.Channels;
using Jscd.Channels.Modems;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Ldpc.RateMatching;
using Jscd.Studies.ErrorRates;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>Our side of a row: so many words of one code at one Eb/N0. The number of the round picks the data and the noise.</summary>
internal sealed record LdpcWork(LdpcCode Code, double EbN0Db, int MaxIterations, int Frames)
{
    /// <summary>The decoder alone, after BPSK.</summary>
    public Tally Decode(DecoderPool pool, int round)
    {
        NoisyFrames frames = Receive(round);
        using IWordDecoder decoder = pool.Rent();
        return Tally.Of(Frames, () => DecodeAll(decoder, pool.WordsSideBySide, frames));
    }

    /// <summary>In the batches that jscd ber uses, since lanes fall idle at the end of each.</summary>
    public Tally RunChain(LdpcTrial trial, Modulation modulation, int round)
    {
        var snr = SignalToNoise.FromEbN0(EbN0Db, trial.Rate * modulation.Bits);
        IChannel channel = new ChannelSettings(ChannelModel.Awgn, snr, true, (ulong)round) { Modulation = modulation }.Create();
        int[] bitErrors = new int[Frames];
        return Tally.Of(Frames, () =>
        {
            for (int first = 0, batch = ErrorRateMeter.BatchFrames(trial); first < Frames; first += batch)
            {
                trial.Run(channel, (ulong)round, first, bitErrors.AsSpan(first, Math.Min(batch, Frames - first)));
            }

            return bitErrors.Count(errors => errors > 0);
        });
    }

    /// <summary>The LLRs of whole words, in which a bit that is not sent has 0.</summary>
    public NoisyFrames Receive(int round)
    {
        SentOrder order = Code.OrderOf(Code.InformationBits);
        NoisyFrames frames = NoisyFrames.Make(Frames, Code.InformationBits, EbN0Db, round, word =>
        {
            byte[] sent = new byte[order.Length];
            Array.Resize(ref word, Code.Length);
            Code.Encode(word);
            order.Send(word, sent);
            return sent;
        });
        foreach (ref float[] llrs in frames.Llrs.AsSpan())
        {
            float[] ofWord = new float[Code.Length];
            order.AddReceived(llrs, ofWord);
            llrs = ofWord;
        }

        return frames;
    }

    private int DecodeAll(IWordDecoder decoder, int lanes, NoisyFrames frames)
    {
        int?[] frameInLane = new int?[lanes];
        int wrong = 0;
        for (int started = 0, finished = 0; finished < frames.Count; decoder.Iterate())
        {
            for (int lane = 0; lane < frameInLane.Length; lane++)
            {
                if (frameInLane[lane] is { } frame && (!decoder.IsActive(lane) || decoder.IterationsOf(lane) == MaxIterations))
                {
                    wrong += decoder.BitsOf(lane).StartsWith(frames.Sent[frame]) ? 0 : 1;
                    (frameInLane[lane], finished) = (null, finished + 1);
                }

                if (frameInLane[lane] is null && started < frames.Count)
                {
                    decoder.Start(lane, frames.Llrs[started]);
                    frameInLane[lane] = started++;
                }
            }
        }

        return wrong;
    }
}
