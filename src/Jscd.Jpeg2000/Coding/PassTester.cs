using System.Runtime.CompilerServices;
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
    private uint[] _passStates = [];
    private uint[] _stripeStates = [];
    private MqDecoder[] _stripeCoders = [];

    // The seen passes, end to end. It is pinned because the saved coders point into it.
    private byte[] _bytes = [];
    private (int Pass, int Stripes) _resumable = (NoPass, 0);

    /// <summary>The work so far, in bytes decoded, with an allowance for the stripes walked.</summary>
    public long Work { get; private set; }

    /// <summary>Checks a block's first passes.</summary>
    /// <returns>Null if all are valid. Otherwise the offset at which one was seen to fail: no change from there on can mend it.</returns>
    public int? FirstFailure(Codeblock block, ReadOnlySpan<Chunk> passes, ReadOnlySpan<byte> data)
    {
        Prepare(block, passes);
        for (int pass = 0, start = 0; pass < passes.Length; start += passes[pass++].Length)
        {
            ReadOnlySpan<byte> segment = data.Slice(passes[pass].Offset, passes[pass].Length);
            bool isSamePlace = pass < _seen.Count && _seen[pass] == passes[pass];
            int unchanged = isSamePlace ? segment.CommonPrefixLength(_bytes.AsSpan(start)) : -1;
            if (pass < _validPasses && unchanged == segment.Length)
            {
                continue;
            }

            CollectionsMarshal.SetCount(_seen, pass + 1);
            (_seen[pass], _validPasses) = (passes[pass], pass);
            segment.CopyTo(_bytes.AsSpan(start));
            if (Decode(pass, _bytes.AsSpan(start, segment.Length), unchanged) is { } needed)
            {
                return passes[pass].Offset + needed;
            }

            _validPasses++;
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
            Reserve(ref _stripeStates, _shape.Stripes * _shape.StateLength);
            Reserve(ref _stripeCoders, _shape.Stripes);
            Reserve(ref _passStates, _shape.StateLength);
            _shape.Reset(_passStates);
        }

        Reserve(ref _passStates, (passes.Length + 1) * _shape.StateLength);
    }

    // Returns the bytes that settle the pass's failure, or null if it is valid.
    private int? Decode(int pass, ReadOnlySpan<byte> segment, int unchangedBytes)
    {
        Span<uint> state = State(_passStates, pass + 1);
        fixed (uint* words = state)
        fixed (byte* bytes = &MemoryMarshal.GetReference(segment))
        {
            // The coder looks one byte ahead.
            int stripe = pass == _resumable.Pass ? _resumable.Stripes - 1 : 0;
            while (stripe > 0 && _stripeCoders[stripe].BytesRead(bytes) >= unchangedBytes)
            {
                stripe--;
            }

            var reader = new DecisionSkipper { Mq = stripe > 0 ? _stripeCoders[stripe] : new MqDecoder(bytes, segment.Length) };
            (stripe > 0 ? State(_stripeStates, stripe) : State(_passStates, pass)).CopyTo(state);
            (int firstStripe, int firstByte) = (stripe, stripe > 0 ? reader.Mq.BytesRead(bytes) : 0);
            for (; stripe < _shape.Stripes && !reader.Mq.HasRunDry; stripe++)
            {
                if (stripe > firstStripe)
                {
                    _stripeCoders[stripe] = reader.Mq;
                    state.CopyTo(State(_stripeStates, stripe));
                }

                CodingPass.Run(pass, ref reader, _shape, words, stripe, stripe + 1);
            }

            _resumable = (pass, stripe);
            Work += 1 + reader.Mq.BytesRead(bytes) - firstByte + ((stripe - firstStripe) * _shape.Width / ColumnsWorthAByte);
            bool isValid = stripe == _shape.Stripes && reader.Mq.EndsPredictably(segment);
            return isValid ? null : Math.Min(reader.Mq.BytesRead(bytes) + 1, segment.Length);
        }
    }

    private Span<uint> State(uint[] states, int index) => states.AsSpan(index * _shape.StateLength, _shape.StateLength);

    private struct DecisionSkipper : IDecisionCoder
    {
        public MqDecoder Mq;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Significance(uint* context, int coefficient) => Mq.Decode(context);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Sign(uint* context, uint predicted, int coefficient) => Mq.Decode(context) ^ predicted;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Refinement(uint* context, int coefficient) => Mq.Decode(context);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run(uint* contexts, int firstCoefficient) => Mq.DecodeRun(contexts);
    }
}
