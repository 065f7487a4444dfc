namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Where a word is in the lanes, and what is kept of it once it has left them.</summary>
internal sealed class LaneWord(byte[] bits)
{
    public byte[] Bits => bits;

    /// <summary>Null unless the word is active.</summary>
    public LaneGroup? Group { get; set; }

    public int Lane { get; set; }

    public int Iterations { get; set; }
}
