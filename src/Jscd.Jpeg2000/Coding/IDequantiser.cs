namespace Jscd.Jpeg2000.Coding;

/// <summary>Turns a decoded coefficient, counted in halves of the quantiser's step, into a wavelet sample.</summary>
internal interface IDequantiser<out TSample>
{
    TSample FromHalfSteps(int halfSteps);
}

/// <summary>Rounds toward zero, so a coefficient with all its bits known is exact.</summary>
internal readonly struct ReversibleDequantiser : IDequantiser<int>
{
    public int FromHalfSteps(int halfSteps) => halfSteps / 2;
}

internal readonly struct IrreversibleDequantiser(float step) : IDequantiser<float>
{
    private readonly float _halfStep = step / 2;

    public float FromHalfSteps(int halfSteps) => halfSteps * _halfStep;
}
