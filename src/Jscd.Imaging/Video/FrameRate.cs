using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>So many frames in so many seconds, as a clip states its rate.</summary>
internal readonly record struct FrameRate(int Frames, int Seconds)
{
    private const double Slowest = 1e-6;
    private const double Fastest = 1e9;
    private const double Tolerance = 1e-9;

    /// <summary>For an input that states none.</summary>
    public static FrameRate Usual { get; } = new(25, 1);

    /// <summary>The first convergent of a number's continued fraction that matches it to nine digits: 7.5 is 15:2.</summary>
    public static FrameRate Of(double perSecond)
    {
        if (perSecond is not (>= Slowest and <= Fastest))
        {
            throw new InvalidInputException($"a frame rate must be from {Slowest} to {Fastest} a second, not {perSecond}");
        }

        (double Frames, double Seconds) before = (1, 0),
            best = (Math.Floor(perSecond), 1);
        for (double rest = perSecond; Math.Abs((best.Frames / best.Seconds) - perSecond) > Tolerance * perSecond;)
        {
            rest = 1 / (rest - Math.Floor(rest));
            double term = Math.Floor(rest);
            (double Frames, double Seconds) next = ((term * best.Frames) + before.Frames, (term * best.Seconds) + before.Seconds);
            if (Math.Max(next.Frames, next.Seconds) > int.MaxValue)
            {
                break;
            }

            (before, best) = (best, next);
        }

        return new FrameRate((int)best.Frames, (int)best.Seconds);
    }

    public double DueMs(int frame) => 1000.0 * frame * Seconds / Frames;

    public override string ToString() => $"{Frames}:{Seconds}";
}
