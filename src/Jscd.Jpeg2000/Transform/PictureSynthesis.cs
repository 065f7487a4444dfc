using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Transform;

/// <summary>Takes decoded blocks back to samples: dequantiser, wavelet, colour transform and level shift.</summary>
internal static class PictureSynthesis
{
    /// <summary>The picture of a codestream that a link carries.</summary>
    /// <param name="index">The codestream's headers.</param>
    /// <param name="decoded">
    /// Gives the decoder of a block that has passes. Several threads may ask at once, and each is done with one before it asks again.
    /// </param>
    public static Picture Render(CodestreamIndex index, Func<int, CodeblockDecoder?> decoded)
    {
        SamplePlane[] planes = SamplePlane.AllOf(index.Layout.Grid);
        RenderTile(index, block => index.PassesOf(block) > 0 ? decoded(block) : null, planes);
        return new Picture(index.Layout.Grid.PlainFormat(), Array.ConvertAll(planes, plane => plane.Samples));
    }

    /// <summary>Writes a tile into its place in each component. A block that is given no decoder counts as zeros.</summary>
    public static void RenderTile(CodestreamIndex index, Func<int, CodeblockDecoder?> decoded, SamplePlane[] components)
    {
        if (index.Style.UsesColourTransform)
        {
            RenderColours(index, decoded, components);
        }

        for (int component = index.Style.UsesColourTransform ? 3 : 0; component < components.Length; component++)
        {
            (SamplePlane target, Area area) = (components[component], index.Layout.AreaOf(component));
            bool isFloat = !index.Layout.Tile.Components[component].IsReversible;
            Synthesise(index, component, decoded, (row, samples) => target.Place(area, row, samples, isFloat));
        }
    }

    // The first two components wait whole, and each row of the third is mixed with them as it comes.
    private static void RenderColours(CodestreamIndex index, Func<int, CodeblockDecoder?> decoded, SamplePlane[] components)
    {
        (Area area, bool isReversible) = (index.Layout.AreaOf(0), index.Layout.Tile.Components[0].IsReversible);
        int[][] waiting = PlanePool.Rent(2, area.Samples);
        Synthesise(index, 0, decoded, (row, samples) => samples.CopyTo(waiting[0].AsSpan(row * area.Width)));
        Synthesise(index, 1, decoded, (row, samples) => samples.CopyTo(waiting[1].AsSpan(row * area.Width)));
        void Mix(int row, Span<int> samples)
        {
            int[][] rows = PlanePool.ThreeRows(area.Width);
            waiting[0].AsSpan(row * area.Width, area.Width).CopyTo(rows[0]);
            waiting[1].AsSpan(row * area.Width, area.Width).CopyTo(rows[1]);
            samples.CopyTo(rows[2]);
            ColourTransform.Inverse(rows, area.Width, isReversible);
            for (int component = 0; component < rows.Length; component++)
            {
                components[component].Place(area, row, rows[component].AsSpan(0, area.Width), isFloat: !isReversible);
            }
        }

        Synthesise(index, 2, decoded, Mix);
        PlanePool.Return(waiting);
    }

    private static void Synthesise(CodestreamIndex index, int component, Func<int, CodeblockDecoder?> decoded, RowAction<int> write)
    {
        if (index.Layout.AreaOf(component).IsEmpty)
        {
            return;
        }

        if (index.Layout.Tile.Components[component].IsReversible)
        {
            Synthesise<int, Reversible53, ReversibleDequantiser>(index, component, decoded, _ => default, write);
        }
        else
        {
            IrreversibleDequantiser For(Subband band) => new((float)index.Quantisations[component].StepSize(band));
            void Write(int row, Span<float> samples) => write(row, MemoryMarshal.Cast<float, int>(samples));
            Synthesise<float, Irreversible97, IrreversibleDequantiser>(index, component, decoded, For, Write);
        }
    }

    private static void Synthesise<TSample, TKernel, TDequantiser>(
        CodestreamIndex index,
        int component,
        Func<int, CodeblockDecoder?> decoded,
        Func<Subband, TDequantiser> dequantiser,
        RowAction<TSample> write
    )
        where TSample : unmanaged, INumber<TSample>
        where TKernel : struct, ILiftingKernel<TSample, TKernel>
        where TDequantiser : struct, IDequantiser<TSample>
    {
        Area area = index.Layout.AreaOf(component);
        int[] plane = ArrayPool<int>.Shared.Rent(area.Samples);
        IReadOnlyList<int> blocks = index.Layout.BlocksOf(component);
        TDequantiser[] dequantisers = [.. index.Layout.BandsOf(component).Select(dequantiser)];
        void Place(int each)
        {
            Codeblock block = index.Layout.Blocks[blocks[each]];
            Span<TSample> corner = PlanePool.Samples<TSample>(plane, area.Samples)[((block.Y * area.Width) + block.X)..];
            var target = new Reconstruction<TSample, TDequantiser>(block.Shape, corner, area.Width, dequantisers[block.Band.Index]);
            if (decoded(blocks[each]) is { } decoder)
            {
                decoder.Reconstruct(target);
            }
            else
            {
                target.Clear();
            }
        }

        Cores.Share(blocks.Count, TileLayout.BlocksInPiece, Place);
        int levels = index.Layout.Tile.Components[component].Levels;
        Wavelet<TSample, TKernel>.Synthesise(PlanePool.Samples<TSample>(plane, area.Samples), area, levels, write);
        ArrayPool<int>.Shared.Return(plane);
    }
}
