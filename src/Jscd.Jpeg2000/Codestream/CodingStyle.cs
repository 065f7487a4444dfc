using Jscd.Imaging;

namespace Jscd.Jpeg2000.Codestream;

/// <summary>A width and a height that are powers of two, as their exponents.</summary>
internal readonly record struct SizeLog2(int Width, int Height);

/// <summary>What the SIZ and COD marker segments say: everything that fixes the geometry and the packets.</summary>
internal sealed record CodingStyle
{
    public const int MaxBlockArea = 4096;

    /// <summary>The precinct size that is meant when none is given.</summary>
    public static readonly SizeLog2 WholePrecinct = new(15, 15);

    public required PictureFormat Format { get; init; }

    public required ProgressionOrder Progression { get; init; }

    public required int Layers { get; init; }

    public required bool UsesColourTransform { get; init; }

    /// <summary>The 5/3 wavelet without quantisation, in place of the 9/7.</summary>
    public required bool IsReversible { get; init; }

    public required SizeLog2 BlockSize { get; init; }

    /// <summary>One for each resolution, from the coarsest.</summary>
    public required SizeLog2[] PrecinctSizes { get; init; }

    /// <summary>RESTART: each coding pass is a codeword segment of its own.</summary>
    public required bool RestartsEachPass { get; init; }

    /// <summary>ERTERM: segments end in a way that the decoder can check.</summary>
    public required bool TerminatesPredictably { get; init; }

    public required bool HasStartOfPacketMarkers { get; init; }

    public required bool HasEndOfHeaderMarkers { get; init; }

    public int Levels => PrecinctSizes.Length - 1;
}
