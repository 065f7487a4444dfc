using System.Numerics;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Turns a decoded coefficient, counted in halves of the quantiser's step, into a wavelet sample.</summary>
internal interface IDequantiser<TSample>
{
    TSample FromHalfSteps(int halfSteps);

    Vector<TSample> FromHalfSteps(Vector<int> halfSteps);
}

/// <summary>Rounds toward zero, so a coefficient with all its bits known is exact.</summary>
internal readonly struct ReversibleDequantiser : IDequantiser<int>
{
    public int FromHalfSteps(int halfSteps) => halfSteps / 2;

    public Vector<int> FromHalfSteps(Vector<int> halfSteps) => (halfSteps + (halfSteps >>> 31)) >> 1;
}

internal readonly struct IrreversibleDequantiser(float step) : IDequantiser<float>
{
    private readonly float _halfStep = step / 2;

    public float FromHalfSteps(int halfSteps) => halfSteps * _halfStep;

    public Vector<float> FromHalfSteps(Vector<int> halfSteps) => Vector.ConvertToSingle(halfSteps) * _halfStep;
}
