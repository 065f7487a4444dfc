using System.Numerics;
using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes decoded blocks back to a picture: dequantiser, wavelet, colour transform and level shift.</summary>
internal static class PictureSynthesis
{
    /// <param name="index">The codestream's headers.</param>
    /// <param name="decoded">Gives the decoder of a block that has passes. It is done with before the next is asked for.</param>
    public static Picture Render(CodestreamIndex index, Func<int, CodeblockDecoder> decoded)
    {
        PictureFormat format = index.Style.Format;
        if (index.Style.IsReversible)
        {
            return ToPicture(
                format,
                Transform<int, Reversible53, ReversibleDequantiser>(index, decoded, _ => default, ColourTransform.Inverse)
            );
        }

        float[][] planes = Transform<float, Irreversible97, IrreversibleDequantiser>(
            index,
            decoded,
            band => new IrreversibleDequantiser((float)index.Quantisation.StepSize(band)),
            ColourTransform.Inverse
        );
        foreach (float[] plane in planes)
        {
            TensorPrimitives.Round<float>(plane, plane);
        }

        return ToPicture(format, planes);
    }

    private static TSample[][] Transform<TSample, TKernel, TDequantiser>(
        CodestreamIndex index,
        Func<int, CodeblockDecoder> decoded,
        Func<Subband, TDequantiser> dequantiser,
        Action<TSample[][]> colourTransform
    )
        where TSample : unmanaged, INumber<TSample>
        where TKernel : ILiftingKernel<TSample>
        where TDequantiser : struct, IDequantiser<TSample>
    {
        PictureFormat format = index.Style.Format;
        TSample[][] planes = PictureAnalysis.NewPlanes<TSample>(format);
        PictureFormat[] sizes = [.. Enumerable.Range(0, format.Channels).Select(format.PlaneFormat)];
        for (int number = 0; number < index.Layout.Blocks.Count; number++)
        {
            if (index.PassesOf(number) > 0)
            {
                Codeblock block = index.Layout.Blocks[number];
                decoded(number).Reconstruct(planes[block.Component].AsSpan(), sizes[block.Component].Width, dequantiser(block.Band));
            }
        }

        foreach ((TSample[] plane, PictureFormat size) in planes.Zip(sizes))
        {
            Wavelet<TSample, TKernel>.Synthesise(plane, size.Width, size.Height, index.Style.Levels);
        }

        if (index.Style.UsesColourTransform)
        {
            colourTransform(planes);
        }

        return planes;
    }

    private static Picture ToPicture<TSample>(PictureFormat format, TSample[][] planes)
        where TSample : unmanaged, INumber<TSample>
    {
        ushort[][] samples = format.NewPlanes();
        for (int channel = 0; channel < planes.Length; channel++)
        {
            Span<TSample> plane = planes[channel].AsSpan(0, samples[channel].Length);
            TensorPrimitives.Add(plane, TSample.CreateChecked(format.MidValue), plane);
            TensorPrimitives.Clamp(plane, TSample.Zero, TSample.CreateChecked(format.MaxValue), plane);
            TensorPrimitives.ConvertTruncating<TSample, ushort>(plane, samples[channel]);
        }

        return new Picture(format, samples);
    }
}
