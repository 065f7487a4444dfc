namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Decodes one word in plain LLRs, with the equations of Pu et al. Tests hold the vector decoder to this.</summary>
internal sealed class ReferenceDecoder(ParityCheckMatrix matrix, ReadOnlySpan<float> llrs, DecoderOptions options = default)
{
    private readonly double[] _priors = Array.ConvertAll(llrs.ToArray(), Clip);
    private readonly double[] _messages = new double[matrix.EdgeBits.Length];
    private readonly double[] _extrinsic = new double[matrix.Bits];
    private readonly double[] _posteriors = new double[matrix.Bits];
    private readonly double[] _inputs = new double[matrix.MaxCheckWeight];
    private readonly double[] _joinedBefore = new double[matrix.MaxCheckWeight];

    public byte[] Bits { get; } = new byte[matrix.Bits];

    // Equation 11.
    public double Posterior(int bit) => _priors[bit] + _extrinsic[bit];

    public void SetPrior(int bit, float llr) => _priors[bit] = Clip(llr);

    /// <returns>Whether the decisions now meet all checks.</returns>
    public bool Iterate()
    {
        for (int bit = 0; bit < matrix.Bits; bit++)
        {
            _posteriors[bit] = Posterior(bit);
        }

        Array.Clear(_extrinsic);
        for (int check = 0; check < matrix.Checks; check++)
        {
            UpdateCheck(matrix.BitsOf(check), _messages.AsSpan(matrix.FirstEdge[check]));
        }

        for (int bit = 0; bit < matrix.Bits; bit++)
        {
            Bits[bit] = Posterior(bit) < 0 ? (byte)1 : (byte)0;
        }

        return matrix.IsSatisfiedBy(Bits);
    }

    private static double Clip(float llr) => Math.Clamp(llr, -Llr.Certain, Llr.Certain);

    // Equation 9, or its min-sum approximation, on the bits' messages of equation 10.
    private void UpdateCheck(ReadOnlySpan<int> bits, Span<double> messages)
    {
        bool isExact = options.Rule == CheckRule.Spa;
        double Join(double left, double right) =>
            isExact ? left * right : Math.Sign(left) * Math.Sign(right) * Math.Min(Math.Abs(left), Math.Abs(right));
        double surelyZero = isExact ? 1 : Llr.Certain,
            joined = surelyZero;
        for (int edge = 0; edge < bits.Length; edge++)
        {
            double heard = _posteriors[bits[edge]] - messages[edge];
            (_inputs[edge], _joinedBefore[edge]) = (isExact ? Math.Tanh(heard / 2) : heard, joined);
            joined = Join(joined, _inputs[edge]);
        }

        joined = surelyZero;
        for (int edge = bits.Length - 1; edge >= 0; edge--)
        {
            double others = Join(_joinedBefore[edge], joined);
            double message = isExact ? 2 * Math.Atanh(Math.Clamp(others, -Llr.MaxTanh, Llr.MaxTanh)) : options.MinSumScale * others;
            _posteriors[bits[edge]] += options.Schedule == Schedule.Layered ? message - messages[edge] : 0;
            _extrinsic[bits[edge]] += messages[edge] = message;
            joined = Join(joined, _inputs[edge]);
        }
    }
}
