using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Transform;

namespace Jscd.Jpeg;

/// <summary>A picture coded at one scale of the quantiser.</summary>
internal sealed record EncodedPicture(int Scale, CodedScan Scan, SymbolCounts Counts);

/// <summary>Transforms a picture once, and then codes it at any scale with any codes.</summary>
internal sealed class JpegEncoder
{
    private readonly ScanLayout _layout;
    private readonly float[] _coefficients;

    public JpegEncoder(Picture picture, bool halvesChroma, int restartMcus)
    {
        _layout = ScanLayout.Of(picture.Format, halvesChroma, restartMcus);
        _coefficients = new float[_layout.Blocks * Dct.Area];
        ComponentPlane[] planes = ComponentPlane.AllOf(_layout);
        foreach ((ComponentPlane plane, float[] pixels) in planes.Zip(ColourSpace.ToComponents(picture)))
        {
            plane.Reduce(pixels);
        }

        Span<float> samples = stackalloc float[Dct.Area];
        for (int block = 0; block < _layout.Blocks; block++)
        {
            BlockPlace place = _layout.PlaceOf(block);
            planes[place.Component].GetBlock(place, samples);
            Dct.Forward(samples, _coefficients.AsSpan(block * Dct.Area, Dct.Area));
        }
    }

    public PictureFormat Format => _layout.Format;

    public EncodedPicture Encode(int scale, ScanCodes codes, ScanSyntax syntax) =>
        TryEncode(scale, codes, syntax)
        ?? throw new InvalidInputException($"a {_layout.Format} picture is too large for this quantiser and code");

    /// <summary>Bisects for the finest scale whose result fits. If none does it gives the coarsest, for the caller to refuse.</summary>
    public EncodedPicture EncodeToFit(Func<EncodedPicture, bool> fits, ScanCodes codes, ScanSyntax syntax)
    {
        EncodedPicture best = Encode(Quantiser.CoarsestScale, codes, syntax);
        for (int tooFine = Quantiser.FinestScale - 1; best.Scale - tooFine > 1;)
        {
            // The rate follows the scale's logarithm, so the middle is the geometric one.
            int scale = Math.Max(tooFine + 1, (int)Math.Sqrt((double)tooFine * best.Scale));
            EncodedPicture? trial = TryEncode(scale, codes, syntax);
            (tooFine, best) = trial is not null && fits(trial) ? (tooFine, trial) : (scale, best);
        }

        return best;
    }

    /// <summary>The DC symbols of the luminance: the size of each block's difference from the one before, with no restart.</summary>
    public int[] DcSymbols(int scale)
    {
        float step = Quantiser.Steps(1, scale)[0][0];
        int[] levels =
        [
            .. from block in Enumerable.Range(0, _layout.Blocks)
            where _layout.ComponentOf(block) == 0
            select (int)MathF.Round(_coefficients[block * Dct.Area] / step),
        ];
        return [.. levels.Zip(levels.Prepend(0), (level, before) => JpegSymbols.SizeOf(level - before))];
    }

    private EncodedPicture? TryEncode(int scale, ScanCodes codes, ScanSyntax syntax)
    {
        int components = _layout.Components.Count;
        var format = new ScanFormat(_layout, Quantiser.Steps(components, scale), codes.ByComponent(components), syntax);
        return ScanEncoder.Encode(format, _coefficients) is (CodedScan scan, SymbolCounts counts)
            ? new EncodedPicture(scale, scan, counts)
            : null;
    }
}
