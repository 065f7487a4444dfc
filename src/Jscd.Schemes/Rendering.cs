using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Schemes;

/// <summary>A receiver's picture, and how much of each block went into it.</summary>
internal sealed record Rendering(Picture Picture, BlockOutcome[] Blocks)
{
    /// <summary>For a scheme that sends matrices of packets.</summary>
    public MatrixOutcome[] Matrices { get; init; } = [];

    /// <summary>For a scheme that does without a lost main header by using the one before.</summary>
    public byte[]? MainHeader { get; init; }

    /// <summary>For a scheme that sends packets, whether the receiver knows that it had every byte of the picture.</summary>
    public bool IsWhole { get; init; }

    /// <summary>A JPEG 2000 picture, given the passes that were kept of each block.</summary>
    public static Rendering Of(Picture picture, CodestreamIndex index, Func<int, int> keptPasses) =>
        new(
            picture,
            [
                .. index.Layout.Blocks.Select(
                    (block, number) =>
                        new BlockOutcome(
                            block.Component,
                            block.X,
                            block.Y,
                            block.Width,
                            block.Height,
                            index.PassesOf(number),
                            keptPasses(number)
                        )
                ),
            ]
        );
}

/// <summary>
/// A codeblock, placed as in the usual diagram of a wavelet transform, with the passes that it has and those that were used.
/// </summary>
internal readonly record struct BlockOutcome(int Component, int X, int Y, int Width, int Height, int Passes, int KeptPasses);

internal enum ColumnFate
{
    Decoded,
    Guessed,
    Lost,
}

/// <summary>A matrix whose rows are packets and whose columns are codewords, with what became of each.</summary>
internal sealed record MatrixOutcome(int Rows, int[] Parity, int[] LostRows, ColumnFate[] Columns);
