using System.Collections.Concurrent;
using System.Numerics;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>The squared error in the picture that a unit error in one coefficient causes.</summary>
internal static class SynthesisEnergy
{
    // Large, so that the 5/3 wavelet's rounding does not matter.
    private const int Impulse = 1 << 20;

    private static readonly ConcurrentDictionary<(bool IsReversible, int Length, int Level, int Position), double> Responses = [];

    public static double Of(CodingStyle style, PictureFormat plane, Subband band) =>
        Along(style, plane.Width, band.Level, isHighPass: band.X > 0) * Along(style, plane.Height, band.Level, isHighPass: band.Y > 0);

    private static double Along(CodingStyle style, int length, int level, bool isHighPass)
    {
        // The filters never reach further than this from the middle.
        length = Math.Min(length, 16 << level);
        int lowEnd = TileLayout.Halved(length, level);
        int middle = isHighPass ? (lowEnd + TileLayout.Halved(length, level - 1)) / 2 : lowEnd / 2;
        bool isEmpty = middle >= length;
        return isEmpty ? 1 : Responses.GetOrAdd((style.IsReversible, length, level, middle), Response);
    }

    private static double Response((bool IsReversible, int Length, int Level, int Position) impulse) =>
        impulse.IsReversible
            ? Response<int, Reversible53>(impulse.Length, impulse.Level, impulse.Position)
            : Response<float, Irreversible97>(impulse.Length, impulse.Level, impulse.Position);

    private static double Response<TSample, TKernel>(int length, int level, int position)
        where TSample : unmanaged, INumber<TSample>
        where TKernel : struct, ILiftingKernel<TSample, TKernel>
    {
        var line = new TSample[length];
        line[position] = TSample.CreateChecked(Impulse);
        Wavelet<TSample, TKernel>.Synthesise(line, length, 1, level);
        return line.Select(sample => double.CreateChecked(sample) / Impulse).Sum(amplitude => amplitude * amplitude);
    }
}
