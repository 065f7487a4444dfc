using System.Numerics;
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
        int[][] planes = PlanePool.Rent(format);
        if (index.Style.IsReversible)
        {
            Transform<int, Reversible53, ReversibleDequantiser>(index, decoded, _ => default, planes);
        }
        else
        {
            IrreversibleDequantiser For(Subband band) => new((float)index.Quantisation.StepSize(band));
            Transform<float, Irreversible97, IrreversibleDequantiser>(index, decoded, For, planes);
        }

        if (index.Style.UsesColourTransform)
        {
            ColourTransform.Inverse(planes, format.Pixels, index.Style.IsReversible);
        }

        ushort[][] samples = new ushort[planes.Length][];
        for (int channel = 0; channel < planes.Length; channel++)
        {
            samples[channel] = GC.AllocateUninitializedArray<ushort>(format.PlaneFormat(channel).Pixels);
            SampleConversion.ToUnsigned(planes[channel], samples[channel], format, isFloat: !index.Style.IsReversible);
        }

        PlanePool.Return(planes);
        return new Picture(format, samples);
    }

    private static void Transform<TSample, TKernel, TDequantiser>(
        CodestreamIndex index,
        Func<int, CodeblockDecoder> decoded,
        Func<Subband, TDequantiser> dequantiser,
        int[][] planes
    )
        where TSample : unmanaged, INumber<TSample>
        where TKernel : ILiftingKernel<TSample>
        where TDequantiser : struct, IDequantiser<TSample>
    {
        PictureFormat[] sizes = [.. Enumerable.Range(0, planes.Length).Select(index.Style.Format.PlaneFormat)];
        Span<TSample> Plane(int component) => PlanePool.Samples<TSample>(planes[component], sizes[component].Pixels);
        for (int component = 0; component < planes.Length; component++)
        {
            Plane(component).Clear();
        }

        for (int number = 0; number < index.Layout.Blocks.Count; number++)
        {
            if (index.PassesOf(number) > 0)
            {
                Codeblock block = index.Layout.Blocks[number];
                decoded(number).Reconstruct(Plane(block.Component), sizes[block.Component].Width, dequantiser(block.Band));
            }
        }

        for (int component = 0; component < planes.Length; component++)
        {
            Wavelet<TSample, TKernel>.Synthesise(Plane(component), sizes[component].Width, sizes[component].Height, index.Style.Levels);
        }
    }
}
