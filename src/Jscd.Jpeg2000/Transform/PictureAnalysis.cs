using System.Numerics;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes a picture to quantised wavelet coefficients: level shift, colour transform, wavelet and quantiser.</summary>
internal sealed class PictureAnalysis : IDisposable
{
    private readonly CodingStyle _style;
    private readonly double[][] _stepEnergies;

    public PictureAnalysis(Picture picture, TileLayout layout)
    {
        _style = layout.Style;
        IReadOnlyList<Subband> bands = layout.BandsOf(0);
        double[][] energies = Energies(layout, picture.Format);
        if (_style.IsReversible)
        {
            Steps = [.. bands.Select(band => new QuantiserStep(band.RangeBits, 0))];
            _stepEnergies = energies;
            Planes = Transform<int, Reversible53>(picture);
            return;
        }

        // One step in any subband does as much harm as one grey level. Rate control coarsens that by dropping passes.
        Steps = [.. bands.Select(band => QuantiserStep.Near(1 / Math.Sqrt(energies[0][band.Index]), band.RangeBits))];
        double[] sizes = [.. bands.Select(band => Steps[band.Index].Size(band.RangeBits))];
        _stepEnergies = [.. energies.Select(component => sizes.Zip(component, (size, energy) => size * size * energy).ToArray())];
        Planes = Transform<float, Irreversible97>(picture);
        for (int component = 0; component < Planes.Length; component++)
        {
            Quantise(Planes[component], picture.Format.PlaneFormat(component).Width, layout.BandsOf(component), sizes);
        }
    }

    /// <summary>Each component's coefficients, in steps, with <see cref="FractionBits"/> bits after the point.</summary>
    public int[][] Planes { get; }

    public QuantiserStep[] Steps { get; }

    public int FractionBits => _style.IsReversible ? 0 : CodeblockEncoder.FractionBits;

    public void Dispose() => PlanePool.Return(Planes);

    /// <summary>The squared error in the picture that an error of one step in this block causes.</summary>
    public double StepEnergy(Codeblock block) =>
        _stepEnergies[block.Component][block.Band.Index]
        * (_style.UsesColourTransform ? ColourTransform.Energy(block.Component, _style.IsReversible) : 1);

    // By component and subband. A chroma sample counts as much as a luma sample, as it does in the PSNR.
    private static double[][] Energies(TileLayout layout, PictureFormat format)
    {
        double[] Of(int component) =>
            [.. layout.BandsOf(component).Select(band => SynthesisEnergy.Of(layout.Style, format.PlaneFormat(component), band))];
        double[] first = Of(0),
            others = format.IsSubsampled ? Of(1) : first;
        return [first, .. Enumerable.Repeat(others, format.Channels - 1)];
    }

    private int[][] Transform<TSample, TKernel>(Picture picture)
        where TSample : unmanaged, INumber<TSample>
        where TKernel : ILiftingKernel<TSample>
    {
        int[][] planes = PlanePool.Rent(picture.Format);
        for (int channel = 0; channel < planes.Length; channel++)
        {
            SampleConversion.ToSigned(picture.GetPlane(channel), planes[channel], picture.Format, asFloat: !_style.IsReversible);
        }

        if (_style.UsesColourTransform)
        {
            ColourTransform.Forward(planes, picture.Format.Pixels, _style.IsReversible);
        }

        for (int component = 0; component < planes.Length; component++)
        {
            PictureFormat size = picture.Format.PlaneFormat(component);
            Span<TSample> plane = PlanePool.Samples<TSample>(planes[component], size.Pixels);
            Wavelet<TSample, TKernel>.Analyse(plane, size.Width, size.Height, _style.Levels);
        }

        return planes;
    }

    private void Quantise(int[] plane, int width, IReadOnlyList<Subband> bands, double[] stepSizes)
    {
        foreach (Subband band in bands)
        {
            float scale = (float)((1 << FractionBits) / stepSizes[band.Index]);
            for (int y = band.Y; y < band.Y + band.Height; y++)
            {
                SampleConversion.Quantise(plane.AsSpan((y * width) + band.X, band.Width), scale);
            }
        }
    }
}
