using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Memory;

/// <summary>The range that the passes in hand leave to each wavelet coefficient: a middle, and a reach to either side of it.</summary>
/// <remarks>A coefficient that is not yet significant has a middle of 0.</remarks>
internal sealed class KnownRanges
{
    /// <summary>The reach where not even a block's header is known. Its square is still a float.</summary>
    public const float Unbounded = 1e15f;

    /// <summary>Starts with nothing known.</summary>
    public KnownRanges(FrameTransform transform, PlaneLender lender)
    {
        Middles = transform.NewPlanes(lender);
        Reaches = transform.NewPlanes(lender);
        Array.ForEach(Reaches, plane => plane.Samples.Fill(Unbounded));
    }

    /// <summary>By component.</summary>
    public FloatPlane[] Middles { get; }

    public FloatPlane[] Reaches { get; }

    /// <summary>The quantiser's step in a block.</summary>
    public static float StepOf(CodestreamIndex index, Codeblock block) =>
        block.Band.Style.IsReversible ? 1 : (float)index.Quantisations[block.Component].StepSize(block.Band);

    /// <summary>Takes what some passes say of a block, in place of what was known of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(CodestreamIndex index, int number, DecodedPasses decoded)
    {
        Codeblock block = index.Layout.Blocks[number];
        BlockShape shape = block.Shape;
        float step = StepOf(index, block);
        int planes = index.PlanesOf(number);
        int plane = decoded.Count == 0 ? planes : CodingPass.PlaneOf(decoded.Count - 1, planes);

        // Until the clean-up, a coefficient that the propagation pass did not visit may still be a plane behind.
        bool isMidPlane = decoded.Count > 0 && !CodingPass.IsCleanUp(decoded.Count - 1);
        int refinementLags = decoded.Count > 0 && CodingPass.IsPropagation(decoded.Count - 1) ? 1 : 0;
        float bound = MathF.ScaleB(step, plane);
        for (int y = 0; y < block.Height; y++)
        {
            Span<float> middles = Middles[block.Component].Row(block.Y + y).Slice(block.X, block.Width);
            Span<float> reaches = Reaches[block.Component].Row(block.Y + y).Slice(block.X, block.Width);
            middles.Clear();
            reaches.Fill(bound);
            ReadOnlySpan<uint> columns = decoded.Count == 0 ? [] : decoded.State.Slice(shape.FirstColumn(y / Rows), block.Width);
            int first = (y / Rows * block.Width * Rows) + (y % Rows);
            for (int x = 0; x < columns.Length; x++)
            {
                uint flags = columns[x] >> (3 * (y % Rows));
                int isPassedOver = isMidPlane ? (int)(~flags >> VisitedBit) & 1 : 0;
                if ((flags & (1 << SignificantBit)) == 0)
                {
                    reaches[x] = bound * (1 + isPassedOver);
                    continue;
                }

                int lowestBit = plane + (isPassedOver & refinementLags);
                int halfSteps = (int)(((decoded.Magnitudes[first + (x * Rows)] >> lowestBit << 1) | 1) << lowestBit);
                middles[x] = ((flags & (1 << SignBit)) == 0 ? halfSteps : -halfSteps) * (step / 2);
                reaches[x] = (1 << lowestBit) * (step / 2);
            }
        }
    }
}
