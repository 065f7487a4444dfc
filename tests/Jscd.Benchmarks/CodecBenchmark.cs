using System.Diagnostics;
using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Scenarios.Input;

namespace Jscd.Benchmarks;

/// <summary>The JPEG 2000 codec against OpenJPEG, at 1 bpp with codeblocks of 32. The two take turns, so that other load cancels.</summary>
internal static class CodecBenchmark
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Measurement = TimeSpan.FromSeconds(4);

    public static void Run(Picture picture, Picture[] colourTiles) => Compare([picture], [Mosaic(colourTiles, 1920, 1080)]);

    /// <summary>On every tenth frame.</summary>
    public static void Run(string clip)
    {
        using var input = new InputFrames(Scenario.Default.With("input.path", clip));
        Compare([
            [.. input.Frames().Where(frame => frame.Frame % 10 == 0).Select(frame => frame.Picture)],
        ]);
    }

    /// <summary>Strips of RGB pictures in turn, each mirrored from side to side, so that the detail is that of the originals.</summary>
    public static Picture Mosaic(Picture[] tiles, int width, int height)
    {
        var format = new PictureFormat(width, height, 3, tiles[0].BitDepth);
        ushort[][] planes = format.NewPlanes();
        for (int y = 0, strip = 0, row = 0; y < height; y++)
        {
            Picture tile = tiles[strip % tiles.Length];
            for (int x = 0; x < width; x++)
            {
                int column = x / tile.Width % 2 == 0 ? x % tile.Width : tile.Width - 1 - (x % tile.Width);
                for (int channel = 0; channel < planes.Length; channel++)
                {
                    planes[channel][(y * width) + x] = tile.GetPlane(channel)[(row * tile.Width) + column];
                }
            }

            (strip, row) = row + 1 < tile.Height ? (strip, row + 1) : (strip + 1, 0);
        }

        return new Picture(format, planes);
    }

    private static void Compare(params Picture[][] sets)
    {
        Console.WriteLine("JPEG 2000 at 1 bpp, codeblock 32, mean CPU time; each side decodes its own codestream");
        Console.WriteLine(
            $"{"Picture",-30}{"Codec",-10}{"Encode ms",11}{"Decode ms",11}{"Bytes",9}{"PSNR dB",9}{"PSNR and SSIM ms",18}"
        );
        Array.ForEach(sets, CompareOn);
    }

    private static void CompareOn(Picture[] pictures)
    {
        Picture picture = pictures[0];
        _ = TakeTurns(pictures, WarmUp);
        (List<Trial> ours, List<Trial> theirs) = TakeTurns(pictures, Measurement);
        void Print(string codec, List<Trial> trials, double? qualityMs = null) =>
            Console.WriteLine(
                $"{picture.Format,-30}{codec,-10}{trials.Average(trial => trial.EncodeMs),11:0.00}"
                    + $"{trials.Average(trial => trial.DecodeMs),11:0.00}"
                    + $"{trials.Average(trial => trial.Bytes),9:0}{trials.Average(trial => trial.PsnrDb),9:0.000}"
                    + $"{qualityMs,18:0.00}"
            );
        Print("Jscd", ours, ours.Average(trial => trial.QualityMs));
        if (!OpenJpeg.IsPresent)
        {
            Console.WriteLine($"{picture.Format,-30}{"OpenJPEG",-10}{"absent",11}");
            return;
        }

        Print("OpenJPEG", theirs);
        double Ratio(Func<Trial, double> time) => ours.Sum(time) / theirs.Sum(time);
        Console.WriteLine($"{"",-30}{"Ratio",-10}{Ratio(trial => trial.EncodeMs),11:0.00}{Ratio(trial => trial.DecodeMs),11:0.00}");
    }

    private static (List<Trial> Ours, List<Trial> Theirs) TakeTurns(Picture[] pictures, TimeSpan duration)
    {
        const int LeastTurns = 5;
        List<Trial> ours = [],
            theirs = [];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < duration || ours.Count < LeastTurns || ours.Count % pictures.Length > 0;)
        {
            Picture picture = pictures[ours.Count % pictures.Length];
            ours.Add(
                Try(
                    picture,
                    original => Timed(() => Jpeg2000Encoder.Encode(original, new Jpeg2000Options { BitsPerPixel = 1, CodeblockSize = 32 })),
                    codestream => Timed(() => Jpeg2000Decoder.DecodeFrame(codestream).Picture)
                )
            );
            if (OpenJpeg.IsPresent)
            {
                theirs.Add(Try(picture, original => OpenJpeg.Encode(original), OpenJpeg.Decode));
            }
        }

        return (ours, theirs);
    }

    private static Trial Try(Picture picture, Func<Picture, (double, byte[])> encode, Func<byte[], (double, Picture)> decode)
    {
        (double encodeMs, byte[] codestream) = encode(picture);
        (double decodeMs, Picture decoded) = decode(codestream);
        decoded = decoded.As(picture.Format)!;
        (double qualityMs, (double psnrDb, _)) = Timed(() =>
            (PictureQuality.PsnrDb(picture, decoded), PictureQuality.Ssim(picture, decoded))
        );
        return new Trial(encodeMs, decodeMs, qualityMs, codestream.Length, psnrDb);
    }

    private static (double Ms, T Result) Timed<T>(Func<T> work)
    {
        TimeSpan began = Environment.CpuUsage.TotalTime;
        T result = work();
        return ((Environment.CpuUsage.TotalTime - began).TotalMilliseconds, result);
    }

    private sealed record Trial(double EncodeMs, double DecodeMs, double QualityMs, int Bytes, double PsnrDb);
}
