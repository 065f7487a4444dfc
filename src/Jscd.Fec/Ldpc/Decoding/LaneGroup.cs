using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>
/// The state of as many words as a vector has lanes, one word in each lane. So one instruction works on the same edge
/// of all of them, and any matrix vectorises without gathers. Sets of lanes are bit masks.
/// </summary>
internal sealed unsafe class LaneGroup(ParityCheckMatrix matrix, int lanes)
{
    private const int FloatsAhead = 1024;

    private readonly AlignedFloats _state = new(((2 * matrix.Bits) + matrix.EdgeBits.Length) * lanes);

    /// <summary>A vector for each bit.</summary>
    public float* Priors => _state.Start;

    /// <summary>A vector for each bit: all its checks' messages combined.</summary>
    public float* Extrinsic => Priors + (matrix.Bits * lanes);

    /// <summary>A vector for each edge: the check's message to the bit.</summary>
    public float* Messages => Extrinsic + (matrix.Bits * lanes);

    /// <summary>For each bit, the lanes in which it is decided as 1.</summary>
    public ushort[] Decisions { get; } = new ushort[matrix.Bits];

    public int[] WordInLane { get; } = new int[lanes];

    public uint ActiveLanes { get; set; }

    /// <summary>Lanes whose word has had no iteration yet. Their messages are stale, and the next iteration ignores them.</summary>
    public uint FreshLanes { get; set; }

    public int FreeLanes => lanes - BitOperations.PopCount(ActiveLanes);

    public int Claim(int word)
    {
        int lane = BitOperations.TrailingZeroCount(~ActiveLanes);
        ActiveLanes |= 1u << lane;
        FreshLanes |= 1u << lane;
        WordInLane[lane] = word;
        return lane;
    }

    /// <summary>One lane's decisions, one in each byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyDecisions(int lane, Span<byte> bits)
    {
        ReadOnlySpan<Vector<ushort>> wide = MemoryMarshal.Cast<ushort, Vector<ushort>>(Decisions);
        Span<Vector<byte>> narrow = MemoryMarshal.Cast<byte, Vector<byte>>(bits);
        for (int i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector.Narrow(wide[2 * i] >>> lane, wide[(2 * i) + 1] >>> lane) & Vector<byte>.One;
        }

        for (int bit = narrow.Length * Vector<byte>.Count; bit < bits.Length; bit++)
        {
            bits[bit] = (byte)(Decisions[bit] >> lane & 1);
        }
    }

    /// <summary>Moves as many words as fit into another group, in one sweep over the memory of both.</summary>
    /// <remarks>Their decisions stay behind, so an iteration must follow.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveWordsTo(LaneGroup target)
    {
        int count = Math.Min(BitOperations.PopCount(ActiveLanes), target.FreeLanes);
        Span<(int From, int To)> moves = stackalloc (int, int)[count];
        foreach (ref (int From, int To) move in moves)
        {
            move.From = BitOperations.TrailingZeroCount(ActiveLanes);
            move.To = target.Claim(WordInLane[move.From]);
            target.FreshLanes ^= (~FreshLanes >> move.From & 1) << move.To;
            ActiveLanes &= ActiveLanes - 1;
        }

        for (float* from = Priors, to = target.Priors, end = from + _state.Length; count > 0 && from < end; from += lanes, to += lanes)
        {
            Processor.Prefetch(from + FloatsAhead);
            Processor.Prefetch(to + FloatsAhead);
            foreach ((int fromLane, int toLane) in moves)
            {
                to[toLane] = from[fromLane];
            }
        }
    }
}
