namespace Jscd.Actors.Measurement;

/// <summary>The mean of the values that were measured.</summary>
internal sealed class Mean
{
    private double _sum;
    private long _count;

    public double? Value => _count == 0 ? null : _sum / _count;

    public void Add(double? value) => (_sum, _count) = value is { } known ? (_sum + known, _count + 1) : (_sum, _count);
}
