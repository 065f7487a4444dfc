using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Modelling.Training;

/// <summary>Makes the weights of <see cref="Network"/> from still pictures.</summary>
internal static class Trainer
{
    public const int UsualScenes = 500;

    private const int Epochs = 10;

    /// <param name="pictures">None is smaller than <see cref="Scene.Side"/> either way.</param>
    /// <param name="scenes">How many clips to make of them.</param>
    /// <param name="report">Is told the share that is done.</param>
    /// <param name="stop">Ends it early.</param>
    public static byte[] Train(IReadOnlyList<Picture> pictures, int scenes, Action<double> report, CancellationToken stop)
    {
        var spatial = new Examples(isTemporal: false, seed: 1);
        var temporal = new Examples(isTemporal: true, seed: 2);
        for (int scene = 0; scene < scenes; scene++)
        {
            stop.ThrowIfCancellationRequested();
            (SplitCodestream frame, Picture[] before) = Shoot(pictures, scene);
            spatial.Add(frame, before);
            temporal.Add(frame, before);
            report(0.5 * scene / scenes);
        }

        Network first = Learner.Fit(spatial.All, Epochs, stop);
        report(0.75);
        return Network.ToBytes(first, Learner.Fit(temporal.All, Epochs, stop));
    }

    // Now and then the picture before is of another scene, or damaged, or the only one.
    private static (SplitCodestream Frame, Picture[] Before) Shoot(IReadOnlyList<Picture> pictures, int number)
    {
        var random = SplitMix.For(0, "training", number);
        var options = new Jpeg2000Options
        {
            BitsPerPixel = 0.3 + (1.5 * random.NextShare()),
            Levels = 4 + random.Below(2),
            CodeblockSize = random.Below(4) == 0 ? 16 << (2 * random.Below(2)) : 32,
        };
        using var scene = new Scene(pictures, random.Next());
        using Scene? other = random.Below(16) == 0 ? new Scene(pictures, random.Next()) : null;
        Picture Decoded(int time)
        {
            Jpeg2000Options own = random.Below(12) == 0 ? options with { BitsPerPixel = 0.1 + (options.BitsPerPixel / 4) } : options;
            return Jpeg2000Decoder.DecodeFrame(Jpeg2000Encoder.Encode((other ?? scene).Frame(time), own)).Picture;
        }

        Picture[] before = random.Below(10) == 0 ? [Decoded(0)] : [Decoded(0), Decoded(-1)];
        return (SplitCodestream.Of(Jpeg2000Encoder.Encode(scene.Frame(1), options)), before);
    }
}
