using Jscd.Core;

namespace Jscd.Schemes.Ldpc;

/// <summary>
/// The pass data as the source decoder judges it: the channel decoder's decisions, under the corrections that it has yet to hear of.
/// </summary>
/// <remarks>
/// The channel decoder and the auditor replay the messages into copies of their own, to know what each verdict was given for.
/// </remarks>
internal sealed class JudgedData(byte[] opening)
{
    private readonly byte[] _decisions = [.. opening];
    private readonly Dictionary<int, int> _correctedAfter = [];

    public byte[] Bytes { get; } = [.. opening];

    /// <summary>The estimates taken in, the first included.</summary>
    public int Estimates { get; private set; } = 1;

    /// <summary>Takes an estimate after the first, and tells of each bit that it changes here.</summary>
    public void Absorb(LdpcEstimate estimate, Action<int>? changed = null)
    {
        Estimates++;
        List<int> touched = [.. estimate.FlippedBits()];
        touched.ForEach(bit => Bits.Flip(_decisions, bit));
        foreach ((int bit, _) in _correctedAfter.Where(correction => correction.Value <= estimate.Heard))
        {
            _correctedAfter.Remove(bit);
            touched.Add(bit);
        }

        foreach (int bit in touched)
        {
            if (Bits.At(Bytes, bit) != Bits.At(_decisions, bit) && !_correctedAfter.ContainsKey(bit))
            {
                Bits.Flip(Bytes, bit);
                changed?.Invoke(bit);
            }
        }
    }

    /// <summary>Holds a bit at the value that it has now, until an estimate comes that was made with the verdict on this one.</summary>
    public void Hold(int bit) => _correctedAfter[bit] = Estimates;

    public void Correct(int bit)
    {
        Bits.Flip(Bytes, bit);
        Hold(bit);
    }
}
