using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Studies.Sweeps;

/// <summary>
/// The picture that our JPEG 2000 encoder, at its most efficient, gives through a perfect code at the channel's capacity.
/// </summary>
internal sealed class CapacityBound
{
    private readonly Dictionary<(string Input, int Picture, Jpeg2000Options Options), double?> _known = [];

    /// <summary>Over the first frames of a still or a set. Passes are terminated unless the scenario's are not.</summary>
    /// <returns>Null if so few bits cannot hold some picture's headers.</returns>
    public double? MeanPsnrDb(Scenario scenario, SweepInput input, int frames, double bitsPerPixel)
    {
        var options = new Jpeg2000Options
        {
            BitsPerPixel = bitsPerPixel,
            CodeblockSize = 64,
            TerminatesPasses = scenario.Get(SourceKeys.Resilience),
        };
        using var stills = new InputFrames(SweepInput.Plain(scenario), input.Kind.IsStill ? input.First : null, isRepeat: true);
        double? PsnrDb(int picture)
        {
            (string, int, Jpeg2000Options) key = ($"{input.First.Format} {input.Hash}", picture, options);
            return _known.TryGetValue(key, out double? psnrDb) ? psnrDb : _known[key] = Measure(stills.StillOf(picture), options);
        }

        if (input.Kind.Names is not { Length: var pictures })
        {
            return PsnrDb(0);
        }

        double?[] bounds = [.. Enumerable.Range(0, frames).Select(frame => PsnrDb(frame % pictures))];
        return bounds.Contains(null) ? null : bounds.Average();
    }

    private static double? Measure(Picture picture, Jpeg2000Options options)
    {
        try
        {
            byte[] codestream = Jpeg2000Encoder.Encode(picture, options);
            return PictureQuality.PsnrDb(picture, Jpeg2000Decoder.DecodeFrame(codestream).Picture.As(picture.Format)!);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
