namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>Layered min-sum in bytes, one check and one edge at a time. Tests hold the vector decoder to this, bit for bit.</summary>
internal sealed class ReferenceByteDecoder(ParityCheckMatrix matrix, float[] llrs, float scale)
{
    private readonly int[] _checks = CirculantOrder.Of(matrix).Checks;
    private readonly sbyte[] _priors = Array.ConvertAll(llrs, ByteLlr.Of);
    private readonly int[] _messages = new int[matrix.EdgeBits.Length];

    public sbyte[] Posteriors { get; } = Array.ConvertAll(llrs, ByteLlr.Of);

    public byte[] Bits { get; private set; } = [];

    public void SetPrior(int bit, float llr) => ByteLlr.Replace(ref _priors[bit], ref Posteriors[bit], ByteLlr.Of(llr));

    /// <returns>Whether the decisions now meet all checks.</returns>
    public bool Iterate()
    {
        foreach (int check in _checks)
        {
            UpdateCheck(matrix.BitsOf(check), _messages.AsSpan(matrix.FirstEdge[check]));
        }

        Bits = Array.ConvertAll(Posteriors, posterior => posterior < 0 ? (byte)1 : (byte)0);
        return matrix.IsSatisfiedBy(Bits);
    }

    private void UpdateCheck(ReadOnlySpan<int> bits, Span<int> messages)
    {
        Span<int> heard = stackalloc int[bits.Length];
        for (int edge = 0; edge < bits.Length; edge++)
        {
            heard[edge] = ByteLlr.Saturate(Posteriors[bits[edge]] - messages[edge]);
        }

        for (int edge = 0; edge < bits.Length; edge++)
        {
            int least = sbyte.MaxValue;
            int sign = 1;
            for (int other = 0; other < bits.Length; other++)
            {
                least = other == edge ? least : Math.Min(least, Math.Abs(heard[other]));
                sign = other != edge && heard[other] < 0 ? -sign : sign;
            }

            // Only what went into the posterior is kept as the message. Taking more out again would wear a saturated one away.
            Posteriors[bits[edge]] = ByteLlr.Saturate(heard[edge] + (sign * (least * ByteLlr.FactorOf(scale) / 256)));
            messages[edge] = Posteriors[bits[edge]] - heard[edge];
        }
    }
}
