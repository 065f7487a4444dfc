using System.Buffers;
using Jscd.Core;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Schemes.Ldpc.Framing;

namespace Jscd.Schemes.Ldpc;

/// <summary>A word decoder's hard decisions, as the packed pass data that they stand for.</summary>
internal sealed class DecidedData : IDisposable
{
    private readonly DataLayout _layout;
    private readonly byte[] _slots;
    private readonly int[] _iterationsSeen;
    private bool _hasAny;

    public DecidedData(DataLayout layout)
    {
        _layout = layout;
        _slots = ArrayPool<byte>.Shared.Rent(Train.Slots);
        _iterationsSeen = new int[Train.Words];
        Bytes = new byte[Train.Slots / 8];
        Array.Clear(_slots, 0, Train.Slots);
    }

    public byte[] Bytes { get; }

    private WordTrain Train => _layout.Train;

    /// <summary>Takes the decisions of the words that have had an iteration since the last time.</summary>
    public void Update(IWordDecoder decoder)
    {
        int[] news = [.. Enumerable.Range(0, Train.Words).Where(word => _iterationsSeen[word] != decoder.IterationsOf(word))];
        if (news is [])
        {
            return;
        }

        Array.ForEach(news, word => _iterationsSeen[word] = decoder.IterationsOf(word));
        if (_hasAny)
        {
            _layout.PrepareToShare();
            Pieces.Share(news.Length, 4 * Train.WordsInPiece, (first, count) => TakeChanges(decoder, news.AsSpan(first, count)));
            return;
        }

        // The first time half the bits change, and it is quicker to fetch them all.
        Array.ForEach(news, word => decoder.BitsOf(word)[..Train.LoadOf(word)].CopyTo(SlotsOf(word)));
        _layout.EmptySlots(_slots, Bytes);
        _hasAny = true;
    }

    /// <summary>The next decoder counts its iterations from 0.</summary>
    public void Restart() => Array.Clear(_iterationsSeen);

    public void Dispose() => ArrayPool<byte>.Shared.Return(_slots);

    private Span<byte> SlotsOf(int word) => _slots.AsSpan(Train.FirstSlot(word), Train.LoadOf(word));

    private void TakeChanges(IWordDecoder decoder, ReadOnlySpan<int> words)
    {
        List<int> flips = [];
        foreach (int word in words)
        {
            PackedBits.CopyChanges(decoder.BitsOf(word), SlotsOf(word), _layout.BitsIn(word), flips);
        }

        lock (Bytes)
        {
            flips.ForEach(bit => Bits.Flip(Bytes, bit));
        }
    }
}
