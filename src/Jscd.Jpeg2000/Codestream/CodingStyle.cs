namespace Jscd.Jpeg2000.Codestream;

/// <summary>A width and a height that are powers of two, as their exponents.</summary>
internal readonly record struct SizeLog2(int Width, int Height);

/// <summary>How one component is transformed and coded: what a COC marker segment can say, and an RGN one.</summary>
internal record ComponentStyle
{
    /// <summary>The 5/3 wavelet without quantisation, in place of the 9/7.</summary>
    public required bool IsReversible { get; init; }

    public required SizeLog2 BlockSize { get; init; }

    /// <summary>One for each resolution, from the coarsest.</summary>
    public required SizeLog2[] PrecinctSizes { get; init; }

    public required BlockModes Modes { get; init; }

    /// <summary>The bit-planes by which a region of interest is lifted above the background (Annex H).</summary>
    public int RegionShift { get; init; }

    /// <summary>RESTART: each coding pass is a codeword segment of its own.</summary>
    public bool RestartsEachPass => (Modes & BlockModes.Restart) != 0;

    /// <summary>RESTART with ERTERM, which ends segments in a way that the decoder can check.</summary>
    public bool HasCheckablePasses => (Modes & BlockModes.Checkable) == BlockModes.Checkable;

    public int Levels => PrecinctSizes.Length - 1;
}

/// <summary>What the COD marker segment says: how packets are formed, and the style of any component that has none of its own.</summary>
internal sealed record CodingStyle : ComponentStyle
{
    public const int MaxBlockArea = 4096;

    /// <summary>The precinct size that is meant when none is given.</summary>
    public static readonly SizeLog2 WholePrecinct = new(15, 15);

    public required Progression Progression { get; init; }

    public required int Layers { get; init; }

    public required bool UsesColourTransform { get; init; }

    public required bool HasStartOfPacketMarkers { get; init; }

    public required bool HasEndOfHeaderMarkers { get; init; }
}

/// <summary>What holds in one tile, once its own headers are laid over the main one.</summary>
/// <remarks>With no changes of progression, the packets follow the order of <see cref="Coding"/> throughout.</remarks>
internal sealed record TileStyle(CodingStyle Coding, ComponentStyle[] Components, ProgressionChange[] Changes);
