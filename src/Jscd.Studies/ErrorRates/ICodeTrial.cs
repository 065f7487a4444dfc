using System.Runtime.InteropServices;
using Jscd.Channels;
using Jscd.Core;

namespace Jscd.Studies.ErrorRates;

/// <summary>Sends random data through a channel code alone. Several threads may run one trial at once.</summary>
internal interface ICodeTrial
{
    int InformationBits { get; }

    double Rate { get; }

    /// <summary>Gives the wrong information bits of each of a run of frames.</summary>
    void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors);

    /// <summary>A frame's data, one bit in each byte. The span must have room for whole 64-bit words.</summary>
    static void FillRandom(ulong seed, int frame, Span<byte> bits)
    {
        var random = new SplitMix(new SplitMix(seed).Next() + (ulong)frame);
        for (int first = 0; first + 64 <= bits.Length; first += 64)
        {
            Bits.Unpack(MemoryMarshal.AsBytes([random.Next()]), bits[first..]);
        }
    }
}

/// <summary>No code: each bit is decided by the sign of its LLR.</summary>
internal sealed class UncodedTrial : ICodeTrial
{
    public const string Name = "uncoded";

    public int InformationBits => 1024;

    public double Rate => 1;

    public void Run(IChannel channel, ulong seed, int firstFrame, Span<int> bitErrors)
    {
        byte[] sent = new byte[InformationBits];
        float[] llrs = new float[InformationBits];
        for (int i = 0; i < bitErrors.Length; i++)
        {
            ICodeTrial.FillRandom(seed, firstFrame + i, sent);
            channel.Transmit(firstFrame + i, sent, llrs);
            for (int bit = 0; bit < sent.Length; bit++)
            {
                bitErrors[i] += sent[bit] ^ (float.IsNegative(llrs[bit]) ? 1 : 0);
            }
        }
    }
}
