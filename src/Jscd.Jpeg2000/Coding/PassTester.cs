using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Checks one block's passes again and again while their bytes change, for a search. It keeps no coefficients.</summary>
/// <remarks>
/// It remembers the bytes that it last saw, the state before each pass, and the state before each stripe of the pass that
/// it tried last. So a check resumes at the last stripe that had read no changed byte.
/// </remarks>
internal sealed unsafe class PassTester
{
    // Walking an empty stripe column takes about as long as this share of decoding a byte.
    private const int ColumnsWorthAByte = 32;

    private const int NoPass = -1;

    private readonly List<Chunk> _seen = [];
    private Codeblock _block;
    private BlockShape _shape;
    private int _validPasses;
    private int[] _savedBits = [];
    private uint[] _passStates = [];
    private uint[] _stripeStates = [];
    private MqDecoder[] _stripeCoders = [];

    // The seen passes, end to end. It is pinned because the saved coders point into it.
    private byte[] _bytes = [];
    private (int Pass, int Stripes) _resumable = (NoPass, 0);

    /// <summary>The work so far, in bytes decoded, with an allowance for the stripes walked.</summary>
    public long Work { get; private set; }

    private int StateLength => DecisionCounter.Counts + _shape.StateLength;

    /// <summary>
    /// After a check that found no failure: the bits that a model with fixed probabilities would save on that many passes.
    /// </summary>
    public int SavedBits(int passes) => _savedBits[passes];

    /// <summary>Checks a block's first passes. The last may run past the end of the data, and is then followed only that far.</summary>
    /// <returns>Null if all are valid. Otherwise the offset at which one was seen to fail: no change from there on can mend it.</returns>
    public int? FirstFailure(Codeblock block, ReadOnlySpan<Chunk> passes, ReadOnlySpan<byte> data)
    {
        Prepare(block, passes);
        for (int pass = 0, start = 0; pass < passes.Length; start += passes[pass++].Length)
        {
            ReadOnlySpan<byte> segment = data[passes[pass].Offset..Math.Min(data.Length, passes[pass].End)];
            int usableBytes = segment.Length < passes[pass].Length ? segment.Length : int.MaxValue;
            bool isSamePlace = pass < _seen.Count && _seen[pass] == passes[pass];
            int unchanged = isSamePlace ? segment.CommonPrefixLength(_bytes.AsSpan(start)) : -1;
            if (pass < _validPasses && unchanged == passes[pass].Length)
            {
                continue;
            }

            CollectionsMarshal.SetCount(_seen, pass + 1);
            (_seen[pass], _validPasses) = (passes[pass], pass);
            segment.CopyTo(_bytes.AsSpan(start));
            if (Decode(pass, _bytes.AsSpan(start, passes[pass].Length), unchanged, usableBytes) is { } needed)
            {
                return passes[pass].Offset + needed;
            }
        }

        return null;
    }

    private static void Reserve<T>(ref T[] buffer, int length) => Array.Resize(ref buffer, Math.Max(buffer.Length, length));

    private void Prepare(Codeblock block, ReadOnlySpan<Chunk> passes)
    {
        int bytes = 1;
        foreach (Chunk pass in passes)
        {
            bytes += pass.Length;
        }

        if (bytes > _bytes.Length || _seen.Count == 0 || _seen[0].Block != passes[0].Block || !ReferenceEquals(block.Band, _block.Band))
        {
            _bytes = bytes > _bytes.Length ? GC.AllocateArray<byte>(Math.Max(2 * bytes, 4096), pinned: true) : _bytes;
            (_block, _shape, _validPasses, _resumable) = (block, block.Shape, 0, (NoPass, 0));
            _seen.Clear();
            Reserve(ref _stripeStates, (_shape.Stripes + 1) * StateLength);
            Reserve(ref _stripeCoders, _shape.Stripes + 1);
            Reserve(ref _passStates, StateLength);
            _shape.Reset(_passStates.AsSpan(DecisionCounter.Counts));
        }

        Reserve(ref _passStates, (passes.Length + 1) * StateLength);
        Reserve(ref _savedBits, passes.Length + 1);
    }

    // Returns the bytes that settle the pass's failure, or null if it is valid or is not decoded to its end.
    private int? Decode(int pass, ReadOnlySpan<byte> segment, int unchangedBytes, int usableBytes)
    {
        Span<uint> state = State(_passStates, pass + 1);
        fixed (uint* words = &state[DecisionCounter.Counts])
        fixed (byte* bytes = &MemoryMarshal.GetReference(segment))
        {
            // The coder looks one byte ahead.
            int stripe = pass == _resumable.Pass ? _resumable.Stripes - 1 : 0;
            while (stripe > 0 && _stripeCoders[stripe].BytesRead(bytes) >= unchangedBytes)
            {
                stripe--;
            }

            if (stripe == 0)
            {
                _stripeCoders[0] = new MqDecoder(bytes, segment.Length);
                State(_passStates, pass).CopyTo(_stripeStates);
                _stripeStates.AsSpan(0, DecisionCounter.Counts).Clear();
            }

            var reader = new DecisionCounter(_stripeCoders[stripe]);
            State(_stripeStates, stripe).CopyTo(state);
            (int firstStripe, int firstByte) = (stripe, reader.Mq.BytesRead(bytes));
            do
            {
                CodingPass.Run(pass, ref reader, _shape, words, stripe, ++stripe);
                _stripeCoders[stripe] = reader.Mq;
                state.CopyTo(State(_stripeStates, stripe));
            } while (stripe < _shape.Stripes && !reader.Mq.HasRunDry && reader.Mq.BytesRead(bytes) < usableBytes);

            _resumable = (pass, stripe);
            Work += 1 + reader.Mq.BytesRead(bytes) - firstByte + ((stripe - firstStripe) * _shape.Width / ColumnsWorthAByte);
            bool isCut = reader.Mq.BytesRead(bytes) >= usableBytes;
            if (!isCut && (stripe < _shape.Stripes || !reader.Mq.EndsPredictably(segment)))
            {
                return Math.Min(reader.Mq.BytesRead(bytes) + 1, segment.Length);
            }

            stripe -= isCut ? 1 : 0;
            _savedBits[pass + 1] =
                _savedBits[pass] + _stripeCoders[stripe].BitsRead(bytes) - DecisionCounter.StationaryBits(State(_stripeStates, stripe));
            _validPasses += isCut ? 0 : 1;
            return null;
        }
    }

    private Span<uint> State(uint[] states, int index) => states.AsSpan(index * StateLength, StateLength);
}
