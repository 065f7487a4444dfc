using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>All that has arrived of a frame. It is kept as it came, since the words may only be found later, from the preamble.</summary>
internal sealed class SoftBuffer(Reception first)
{
    public Reception First => first;

    public List<ReceivedRetransmission> Retransmissions { get; } = [];

    public void Add(ReceivedRetransmission received)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(received.Request.Key, first.Key);
        Retransmissions.Add(received);
    }
}

/// <summary>One train of a frame's words, in the buffer.</summary>
/// <param name="Buffer">The whole frame's.</param>
/// <param name="Train">The words.</param>
/// <param name="FirstWord">The frame's words before this train.</param>
/// <param name="FirstSymbol">Their symbols.</param>
internal sealed record ReceivedTrain(SoftBuffer Buffer, WordTrain Train, int FirstWord = 0, int FirstSymbol = 0)
{
    /// <summary>Gives each bit of a word the sum of all its LLRs. That is 0 for a bit that has never been sent.</summary>
    public void Combine(int word, Span<float> llrs)
    {
        llrs.Clear();
        llrs[Train.LoadOf(word)..Train.Code.InformationBits].Fill(Llr.Certain);
        Train.OrderOf(word, round: 0).AddReceived(InWholeFrame(Buffer.First.Llrs, word), llrs);
        foreach (ReceivedRetransmission again in Buffer.Retransmissions)
        {
            if (In(again, word) is { IsEmpty: false } received)
            {
                Train.OrderOf(word, again.Request.Round).AddReceived(received, llrs);
            }
        }
    }

    /// <summary>A word that was lost whole is decided as zeros, which meet every check, so the checks alone do not tell.</summary>
    public bool HasFailed(IWordDecoder decoder, int word) =>
        decoder.IsActive(word)
        || (IsErased(InWholeFrame(Buffer.First.Llrs, word)) && Buffer.Retransmissions.All(again => IsErased(In(again, word))));

    /// <summary>The fading gain that a bit first met, if it was sent then and the receiver knows it.</summary>
    public float? GainOf(WordBit bit) =>
        Buffer.First.Gains is { } gains && Train.OrderOf(bit.Word, round: 0).PlaceOf(bit.Bit) is { } place
            ? gains[FirstSymbol + Train.FirstSymbol(bit.Word) + place]
            : null;

    private static bool IsErased(ReadOnlySpan<float> llrs) => !llrs.ContainsAnyExcept(0f);

    private ReadOnlySpan<float> InWholeFrame(float[] llrs, int word) =>
        llrs.AsSpan(FirstSymbol + Train.FirstSymbol(word), Train.SymbolsOf(word));

    // A request names words of one train, and only a train's last word is shorter than the others.
    private ReadOnlySpan<float> In(ReceivedRetransmission again, int word)
    {
        if (again.Request.Words is not { } named)
        {
            return InWholeFrame(again.Llrs, word);
        }

        // The answer is short if the request was made from a preamble's length that was wrong.
        int rank = Array.BinarySearch(named, FirstWord + word);
        int start = rank * Train.SymbolsOf(0);
        return rank >= 0 && start + Train.SymbolsOf(word) <= again.Llrs.Length ? again.Llrs.AsSpan(start, Train.SymbolsOf(word)) : [];
    }
}
