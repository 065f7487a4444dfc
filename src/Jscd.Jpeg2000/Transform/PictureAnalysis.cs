using System.Numerics;
using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes a picture to quantised wavelet coefficients: level shift, colour transform, wavelet and quantiser.</summary>
internal sealed class PictureAnalysis
{
    private readonly CodingStyle _style;
    private readonly double[] _stepEnergies;

    public PictureAnalysis(Picture picture, TileLayout layout)
    {
        _style = layout.Style;
        double[] energies = [.. layout.Bands.Select(band => SynthesisEnergy.Of(_style, band))];
        if (_style.IsReversible)
        {
            Steps = [.. layout.Bands.Select(band => new QuantiserStep(band.RangeBits, 0))];
            _stepEnergies = energies;
            Planes = Transform<int, Reversible53>(picture, ColourTransform.Forward);
            return;
        }

        // One step in any subband does as much harm as one grey level. Rate control coarsens that by dropping passes.
        Steps = [.. layout.Bands.Select(band => QuantiserStep.Near(1 / Math.Sqrt(energies[band.Index]), band.RangeBits))];
        double[] sizes = [.. layout.Bands.Select(band => Steps[band.Index].Size(band.RangeBits))];
        _stepEnergies = [.. sizes.Zip(energies, (size, energy) => size * size * energy)];
        Planes =
        [
            .. Transform<float, Irreversible97>(picture, ColourTransform.Forward).Select(plane => Quantise(plane, layout.Bands, sizes)),
        ];
    }

    /// <summary>Each component's coefficients, in steps, with <see cref="FractionBits"/> bits after the point.</summary>
    public int[][] Planes { get; }

    public QuantiserStep[] Steps { get; }

    public int FractionBits => _style.IsReversible ? 0 : CodeblockEncoder.FractionBits;

    /// <summary>Planes of zeros, padded to whole vectors.</summary>
    public static TSample[][] NewPlanes<TSample>(PictureFormat format) =>
        [.. Enumerable.Range(0, format.Channels).Select(_ => new TSample[format.Pixels + Vector<TSample>.Count - 1])];

    /// <summary>The squared error in the picture that an error of one step in this block causes.</summary>
    public double StepEnergy(Codeblock block) =>
        _stepEnergies[block.Band.Index] * (_style.UsesColourTransform ? ColourTransform.Energy(block.Component, _style.IsReversible) : 1);

    private TSample[][] Transform<TSample, TKernel>(Picture picture, Action<TSample[][]> colourTransform)
        where TSample : unmanaged, INumber<TSample>
        where TKernel : ILiftingKernel<TSample>
    {
        TSample[][] planes = NewPlanes<TSample>(picture.Format);
        for (int channel = 0; channel < planes.Length; channel++)
        {
            TensorPrimitives.ConvertTruncating<ushort, TSample>(picture.GetPlane(channel), planes[channel]);
            TensorPrimitives.Subtract<TSample>(planes[channel], TSample.CreateChecked(picture.Format.MidValue), planes[channel]);
        }

        if (_style.UsesColourTransform)
        {
            colourTransform(planes);
        }

        foreach (TSample[] plane in planes)
        {
            Wavelet<TSample, TKernel>.Analyse(plane, picture.Width, picture.Height, _style.Levels);
        }

        return planes;
    }

    private int[] Quantise(float[] plane, IReadOnlyList<Subband> bands, double[] stepSizes)
    {
        foreach (Subband band in bands)
        {
            float scale = (float)((1 << FractionBits) / stepSizes[band.Index]);
            for (int y = band.Y; y < band.Y + band.Height; y++)
            {
                Span<float> row = plane.AsSpan((y * _style.Format.Width) + band.X, band.Width);
                TensorPrimitives.Multiply(row, scale, row);
            }
        }

        int[] quantised = GC.AllocateUninitializedArray<int>(plane.Length);
        TensorPrimitives.ConvertTruncating<float, int>(plane, quantised);
        return quantised;
    }
}
