using Jscd.Core;

namespace Jscd.Jpeg2000;

/// <summary>The order of a codestream's packets.</summary>
public enum ProgressionOrder
{
    /// <summary>Quality layer by quality layer (LRCP).</summary>
    Layer,

    /// <summary>Resolution by resolution (RLCP).</summary>
    Resolution,
}

/// <summary>How to encode a picture. RESTART and ERTERM are always on, so that each coding pass can be checked.</summary>
public sealed record Jpeg2000Options
{
    internal const int MaxLayers = 64;
    internal const int MaxLevels = 8;
    internal const double MaxBitsPerPixel = 100_000;

    /// <summary>
    /// The most that the whole codestream may take, in bits for each pixel. It does not apply when <see cref="Lossless"/> is set.
    /// </summary>
    public double BitsPerPixel { get; init; } = 1;

    /// <summary>Keeps every sample exactly, with the 5/3 wavelet. Otherwise the wavelet is the 9/7.</summary>
    public bool Lossless { get; init; }

    /// <summary>The side of a codeblock: 4, 8, 16, 32 or 64.</summary>
    public int CodeblockSize { get; init; } = 32;

    /// <summary>Quality layers, from 1 to 64. Each doubles the size, except that the first is never under 1/64 of the whole.</summary>
    public int Layers { get; init; } = 1;

    /// <summary>Wavelet levels, from 0 to 8. A picture too small for them gets fewer.</summary>
    public int Levels { get; init; } = 5;

    /// <summary>The side of a precinct at every resolution: a power of two from 8 to 32768, which is the default.</summary>
    public int PrecinctSize { get; init; } = 32768;

    /// <summary>The order of the packets.</summary>
    public ProgressionOrder Progression { get; init; }

    /// <summary>Puts an SOP marker before each packet.</summary>
    public bool StartOfPacketMarkers { get; init; }

    /// <summary>Puts an EPH marker after each packet header.</summary>
    public bool EndOfHeaderMarkers { get; init; }

    /// <summary>A link with no feedback may turn RESTART and ERTERM off. Each block is then one codeword, with no check.</summary>
    internal bool TerminatesPasses { get; init; } = true;

    internal void Validate()
    {
        Require(
            Lossless || BitsPerPixel is > 0 and <= MaxBitsPerPixel,
            $"the rate must be above 0 and at most {MaxBitsPerPixel} bpp, not {BitsPerPixel}"
        );
        Require(
            int.IsPow2(CodeblockSize) && CodeblockSize is >= 4 and <= 64,
            $"the codeblock size must be 4, 8, 16, 32 or 64, not {CodeblockSize}"
        );
        Require(Layers is >= 1 and <= MaxLayers, $"the number of layers must be from 1 to {MaxLayers}, not {Layers}");
        Require(Levels is >= 0 and <= MaxLevels, $"the number of levels must be from 0 to {MaxLevels}, not {Levels}");
        Require(
            int.IsPow2(PrecinctSize) && PrecinctSize is >= 8 and <= 32768,
            $"the precinct size must be a power of two from 8 to 32768, not {PrecinctSize}"
        );
        Require(Enum.IsDefined(Progression), $"{Progression} is not a progression order");
    }

    private static void Require(bool holds, FormattableString problem)
    {
        if (!holds)
        {
            throw new InvalidInputException(FormattableString.Invariant(problem));
        }
    }
}
