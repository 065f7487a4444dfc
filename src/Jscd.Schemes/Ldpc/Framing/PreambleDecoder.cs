using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Common;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>What became of a frame's preamble.</summary>
/// <param name="Preamble">Null if the frame is lost.</param>
/// <param name="Words">The words before the pass data's.</param>
/// <param name="Symbols">Their symbols.</param>
/// <param name="FailedWords">The words that a lost preamble needs, or null if the receiver cannot tell which.</param>
internal sealed record PreambleOutcome(Preamble? Preamble, int Words = 0, int Symbols = 0, int[]? FailedWords = null);

/// <summary>Recovers a frame's preamble, and finds where the pass data's symbols start.</summary>
internal sealed class PreambleDecoder(FrameFormat format, WordDecoders decoders, int maxIterations)
{
    public PreambleOutcome Decode(SoftBuffer buffer)
    {
        PreambleOutcome outcome = buffer.First.IdealHeaders is { } given ? new(Preamble.Parse(given)) : DecodeProtected(buffer);
        bool fitsFrame =
            outcome.Preamble is { DataLength: >= 0 } preamble
            && outcome.Symbols + format.FullyLoadedSymbols(8L * preamble.DataLength) == buffer.First.Llrs.Length;
        return fitsFrame ? outcome : outcome with { Preamble = null };
    }

    private PreambleOutcome DecodeProtected(SoftBuffer buffer)
    {
        (byte[] start, int[] failedOpening) = DecodeBytes(Preamble.FieldBytes, buffer);
        long length = start.Length > 0 ? Preamble.ClaimedLength(start) : long.MaxValue;
        if (length > buffer.First.Llrs.Length / 8)
        {
            return new PreambleOutcome(null);
        }

        (byte[] bytes, int[] failed) = DecodeBytes((int)length, buffer);
        WordTrain train = format.PreambleTrain((int)length);
        bool knowsWhatFailed = failedOpening.Length == 0 && failed.Length > 0;
        return new PreambleOutcome(Preamble.Parse(bytes), train.Words, train.Symbols, knowsWhatFailed ? failed : null);
    }

    private (byte[] Bytes, int[] FailedWords) DecodeBytes(int count, SoftBuffer buffer)
    {
        WordTrain train = format.PreambleTrain(count);
        if (train.Symbols > buffer.First.Llrs.Length)
        {
            return ([], []);
        }

        var received = new ReceivedTrain(buffer, train);
        using IWordDecoder decoder = decoders.RentFor(buffer);
        float[] llrs = new float[decoders.MatrixFor(buffer).Bits];
        for (int word = 0; word < train.Words; word++)
        {
            received.Combine(word, llrs);
            decoder.Start(word, llrs);
        }

        for (int iteration = 0; iteration < maxIterations && decoder.ActiveWords > 0; iteration++)
        {
            decoder.Iterate();
        }

        byte[] slots = new byte[train.Slots],
            bytes = new byte[count];
        for (int word = 0; word < train.Words; word++)
        {
            decoder.BitsOf(word)[..train.LoadOf(word)].CopyTo(slots.AsSpan(train.FirstSlot(word)));
        }

        Bits.Pack(slots.AsSpan(0, 8 * count), bytes);
        return (bytes, [.. Enumerable.Range(0, train.Words).Where(word => received.HasFailed(decoder, word))]);
    }
}
