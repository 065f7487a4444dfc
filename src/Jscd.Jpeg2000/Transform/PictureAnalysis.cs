using System.Numerics;
using System.Runtime.InteropServices;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes a picture to wavelet coefficients, by level shift, colour transform and wavelet, and chooses the quantiser's steps.</summary>
internal sealed class PictureAnalysis
{
    private readonly Picture _picture;
    private readonly CodingStyle _style;
    private readonly double[][] _stepEnergies;
    private readonly double[]? _stepSizes;

    public PictureAnalysis(Picture picture, TileLayout layout)
    {
        (_picture, _style) = (picture, layout.Style);
        IReadOnlyList<Subband> bands = layout.BandsOf(0);
        double[][] energies = Energies(layout, picture.Format);
        if (_style.IsReversible)
        {
            Steps = [.. bands.Select(band => new QuantiserStep(band.RangeBits, 0))];
            _stepEnergies = energies;
            return;
        }

        // One step in any subband does as much harm as one grey level. Rate control coarsens that by dropping passes.
        Steps = [.. bands.Select(band => QuantiserStep.Near(1 / Math.Sqrt(energies[0][band.Index]), band.RangeBits))];
        _stepSizes = [.. bands.Select(band => Steps[band.Index].Size(band.RangeBits))];
        _stepEnergies = [.. energies.Select(component => _stepSizes.Zip(component, (size, energy) => size * size * energy).ToArray())];
    }

    public QuantiserStep[] Steps { get; }

    /// <summary>Null where the coefficients are exact integers.</summary>
    public double? StepSize(Codeblock block) => _stepSizes?[block.Band.Index];

    /// <summary>Fills a plane with a component's coefficients: ints if they are reversible, and otherwise the bits of floats.</summary>
    public void Transform(int component, int[] plane)
    {
        if (_style.IsReversible)
        {
            Transform<int, Reversible53>(component, plane);
        }
        else
        {
            Transform<float, Irreversible97>(component, plane);
        }
    }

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

    private void Transform<TSample, TKernel>(int component, int[] plane)
        where TSample : unmanaged, INumber<TSample>
        where TKernel : struct, ILiftingKernel<TSample, TKernel>
    {
        PictureFormat size = _picture.Format.PlaneFormat(component);
        void Read(int row, Span<TSample> samples) => ReadRow(component, row, MemoryMarshal.Cast<TSample, int>(samples));
        Wavelet<TSample, TKernel>.Analyse(Read, PlanePool.Samples<TSample>(plane, size.Pixels), size.Width, size.Height, _style.Levels);
    }

    // Mixing a row three times, once for each component, costs less than keeping whole planes.
    private void ReadRow(int component, int row, Span<int> samples)
    {
        int width = samples.Length;
        void Convert(int channel, Span<int> target) =>
            SampleConversion.ToSigned(_picture.GetPlane(channel).Slice(row * width, width), target, _picture.Format, !_style.IsReversible);
        if (!_style.UsesColourTransform)
        {
            Convert(component, samples);
            return;
        }

        int[][] rows = PlanePool.ThreeRows(width);
        for (int channel = 0; channel < rows.Length; channel++)
        {
            Convert(channel, rows[channel]);
        }

        ColourTransform.Forward(rows, width, _style.IsReversible);
        rows[component].AsSpan(0, width).CopyTo(samples);
    }
}
