namespace Jscd.Jpeg2000.RateControl;

/// <summary>How far rate control went in a stream's latest frames, and so how far the next one may as well be coded at once.</summary>
/// <remarks>That saves coming back to each block several times. A wrong guess costs time, and never changes the codestream.</remarks>
internal sealed class SlopeMemory
{
    private double _latest = double.PositiveInfinity;
    private double _before = double.PositiveInfinity;

    /// <summary>The higher of two, since coding too far wastes more than stopping short.</summary>
    public double Expected => Math.Max(_latest, _before);

    public void Note(double slope) => (_before, _latest) = (_latest, slope);
}
