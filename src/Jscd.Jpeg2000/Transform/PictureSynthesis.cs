using System.Numerics;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes decoded blocks back to samples: dequantiser, wavelet, colour transform and level shift.</summary>
internal static class PictureSynthesis
{
    /// <summary>The picture of a codestream that a link carries.</summary>
    /// <param name="index">The codestream's headers.</param>
    /// <param name="decoded">Gives the decoder of a block that has passes. It is done with before the next is asked for.</param>
    public static Picture Render(CodestreamIndex index, Func<int, CodeblockDecoder?> decoded)
    {
        SamplePlane[] planes = SamplePlane.AllOf(index.Layout.Grid);
        RenderTile(index, block => index.PassesOf(block) > 0 ? decoded(block) : null, planes);
        return new Picture(index.Layout.Grid.PlainFormat(), Array.ConvertAll(planes, plane => plane.Samples));
    }

    /// <summary>Writes a tile into its place in each component. A block that is given no decoder counts as zeros.</summary>
    public static void RenderTile(CodestreamIndex index, Func<int, CodeblockDecoder?> decoded, SamplePlane[] components)
    {
        for (int first = 0, count; first < components.Length; first += count)
        {
            // Only the components that the colour transform joins need their working planes at the same time.
            count = first == 0 && index.Style.UsesColourTransform ? 3 : 1;
            (Area area, bool isReversible) = (index.Layout.AreaOf(first), index.Layout.Tile.Components[first].IsReversible);
            if (area.IsEmpty)
            {
                continue;
            }

            int[][] planes = PlanePool.Rent(count, area.Samples);
            for (int each = 0; each < count; each++)
            {
                Synthesise(index, first + each, decoded, planes[each]);
            }

            if (count > 1)
            {
                ColourTransform.Inverse(planes, area.Samples, isReversible);
            }

            for (int each = 0; each < count; each++)
            {
                components[first + each].Place(area, planes[each], isFloat: !isReversible);
            }

            PlanePool.Return(planes);
        }
    }

    private static void Synthesise(CodestreamIndex index, int component, Func<int, CodeblockDecoder?> decoded, int[] plane)
    {
        if (index.Layout.Tile.Components[component].IsReversible)
        {
            Synthesise<int, Reversible53, ReversibleDequantiser>(index, component, decoded, _ => default, plane);
        }
        else
        {
            IrreversibleDequantiser For(Subband band) => new((float)index.Quantisations[component].StepSize(band));
            Synthesise<float, Irreversible97, IrreversibleDequantiser>(index, component, decoded, For, plane);
        }
    }

    private static void Synthesise<TSample, TKernel, TDequantiser>(
        CodestreamIndex index,
        int component,
        Func<int, CodeblockDecoder?> decoded,
        Func<Subband, TDequantiser> dequantiser,
        int[] plane
    )
        where TSample : unmanaged, INumber<TSample>
        where TKernel : ILiftingKernel<TSample>
        where TDequantiser : struct, IDequantiser<TSample>
    {
        Area area = index.Layout.AreaOf(component);
        Span<TSample> samples = PlanePool.Samples<TSample>(plane, area.Samples);
        samples.Clear();
        foreach ((int first, int end) in index.Layout.BlocksOf(component))
        {
            for (int block = first; block < end; block++)
            {
                decoded(block)?.Reconstruct(samples, area.Width, dequantiser(index.Layout.Blocks[block].Band));
            }
        }

        Wavelet<TSample, TKernel>.Synthesise(samples, area, index.Layout.Tile.Components[component].Levels);
    }
}
