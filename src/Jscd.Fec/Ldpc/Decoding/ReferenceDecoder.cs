namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>Flooding sum-product decoding of one word, as Pu et al. print it. Tests hold the vector decoder to this.</summary>
internal sealed class ReferenceDecoder(ParityCheckMatrix matrix, ReadOnlySpan<float> llrs)
{
    private readonly double[] _priors = Array.ConvertAll(llrs.ToArray(), Clip);
    private readonly double[] _messages = new double[matrix.EdgeBits.Length];
    private readonly double[] _extrinsic = new double[matrix.Bits];
    private readonly double[] _posteriors = new double[matrix.Bits];
    private readonly double[] _tanhs = new double[matrix.MaxCheckWeight];
    private readonly double[] _productsBefore = new double[matrix.MaxCheckWeight];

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

    // Equation 9, with the bits' messages of equation 10.
    private void UpdateCheck(ReadOnlySpan<int> bits, Span<double> messages)
    {
        double product = 1;
        for (int edge = 0; edge < bits.Length; edge++)
        {
            _productsBefore[edge] = product;
            product *= _tanhs[edge] = Math.Tanh((_posteriors[bits[edge]] - messages[edge]) / 2);
        }

        product = 1;
        for (int edge = bits.Length - 1; edge >= 0; edge--)
        {
            messages[edge] = 2 * Math.Atanh(Math.Clamp(_productsBefore[edge] * product, -Llr.MaxTanh, Llr.MaxTanh));
            _extrinsic[bits[edge]] += messages[edge];
            product *= _tanhs[edge];
        }
    }
}
