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
    private readonly AlignedFloats _state = new(((2 * matrix.Bits) + matrix.EdgeBits.Length) * lanes);

    /// <summary>
    /// Two vectors for each bit: its prior, and all its checks' messages combined. They are always wanted together, so they share
    /// a cache line.
    /// </summary>
    public float* Beliefs => _state.Start;

    /// <summary>A vector for each edge: the check's message to the bit.</summary>
    public float* Messages => Beliefs + (2 * matrix.Bits * lanes);

    /// <summary>For each bit, the lanes in which it is decided as 1.</summary>
    public ushort[] Decisions { get; } = new ushort[matrix.Bits];

    public int[] WordInLane { get; } = new int[lanes];

    public uint ActiveLanes { get; set; }

    /// <summary>Lanes whose word has had no iteration yet. Their messages are stale, and the next iteration ignores them.</summary>
    public uint FreshLanes { get; set; }

    /// <summary>A group that has been given up, from which the next iteration fetches the state of some words as it goes.</summary>
    public LaneGroup? Donor { get; set; }

    /// <summary>The lanes of those words.</summary>
    public uint AdoptedLanes { get; private set; }

    /// <summary>For each of them, its lane in the donor.</summary>
    public int[] DonorLanes { get; } = new int[lanes];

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

    /// <summary>Takes as many words as fit from a group that has no fresh ones. An iteration must follow, to fetch their state.</summary>
    public void Adopt(LaneGroup donor)
    {
        Donor = donor;
        AdoptedLanes = 0;
        for (; donor.ActiveLanes != 0 && FreeLanes > 0; donor.ActiveLanes &= donor.ActiveLanes - 1)
        {
            int from = BitOperations.TrailingZeroCount(donor.ActiveLanes);
            int lane = Claim(donor.WordInLane[from]);
            FreshLanes &= ~(1u << lane);
            AdoptedLanes |= 1u << lane;
            DonorLanes[lane] = from;
        }
    }
}
