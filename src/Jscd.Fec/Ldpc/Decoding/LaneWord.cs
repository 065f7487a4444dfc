namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Where a word is in the lanes, and what is kept of it once it has left them.</summary>
internal sealed unsafe class LaneWord(byte[] bits)
{
    public byte[] Bits => bits;

    /// <summary>Null unless the word is active.</summary>
    public LaneGroup? Group { get; private set; }

    public int Lane { get; private set; }

    /// <summary>The prior of its first bit, in its lane. Null unless the word is active.</summary>
    public float* Priors { get; private set; }

    public int Iterations { get; set; }

    public void Seat(LaneGroup? group, int lane)
    {
        (Group, Lane) = (group, lane);
        Priors = group is null ? null : group.Priors + lane;
    }
}
