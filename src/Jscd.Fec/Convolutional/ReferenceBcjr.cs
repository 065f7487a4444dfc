namespace Jscd.Fec.Convolutional;

/// <summary>
/// BCJR as a textbook has it, in the log domain and double precision with no clipping. Tests hold <see cref="BcjrDecoder"/>
/// to it.
/// </summary>
internal sealed class ReferenceBcjr(ConvolutionalCode code, BcjrKind kind) : BcjrDecoder
{
    public override void Decode(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors, Span<float> extrinsic)
    {
        int steps = llrs.Length / 2;
        double[][] alpha = [.. Enumerable.Range(0, steps + 1).Select(step => Weights(onlyStateZero: step == 0))];
        double[][] beta = [.. Enumerable.Range(0, steps + 1).Select(step => Weights(onlyStateZero: step == steps))];
        for (int step = 0; step < steps; step++)
        {
            foreach ((int state, int input, int next) in Branches())
            {
                alpha[step + 1][next] = Either(alpha[step + 1][next], alpha[step][state] + Gamma(llrs, priors, step, state, input));
            }
        }

        for (int step = steps - 1; step >= 0; step--)
        {
            double[] ofInput = [double.NegativeInfinity, double.NegativeInfinity];
            foreach ((int state, int input, int next) in Branches())
            {
                double onward = Gamma(llrs, priors, step, state, input) + beta[step + 1][next];
                beta[step][state] = Either(beta[step][state], onward);
                ofInput[input] = Either(ofInput[input], alpha[step][state] + onward);
            }

            if (step < extrinsic.Length)
            {
                extrinsic[step] = (float)(ofInput[0] - ofInput[1] - (priors.IsEmpty ? 0 : priors[step]));
            }
        }
    }

    private double[] Weights(bool onlyStateZero) =>
        [.. Enumerable.Range(0, code.States).Select(state => onlyStateZero && state == 0 ? 0 : double.NegativeInfinity)];

    private IEnumerable<(int State, int Input, int Next)> Branches() =>
        Enumerable.Range(0, 2 * code.States).Select(branch => (branch / 2, branch % 2, code.NextState(branch / 2, branch % 2)));

    private double Gamma(ReadOnlySpan<float> llrs, ReadOnlySpan<float> priors, int step, int state, int input) =>
        -(input * ((double)llrs[2 * step] + (step < priors.Length ? priors[step] : 0)))
        - (code.Parity(state, input) * llrs[(2 * step) + 1]);

    private double Either(double left, double right) =>
        kind == BcjrKind.MaxLog || double.IsNegativeInfinity(Math.Min(left, right))
            ? Math.Max(left, right)
            : Math.Max(left, right) + Math.Log(1 + Math.Exp(-Math.Abs(left - right)));
}
