using Jscd.Jpeg.Codes;
using Jscd.Schemes.Convolutional;

namespace Jscd.Schemes.Vlc;

/// <summary>The scenario keys of the variable-length scheme, which hocon/reference.conf explains.</summary>
internal sealed record VlcSettings
{
    /// <summary>The inner code and its decoder, the headers, the iterations, and a budget that replaces the source's rate.</summary>
    public required ConvolutionalSettings Link { get; init; }

    public required double BitsPerPixel { get; init; }

    /// <summary>Those of the joint receiver. The baseline always has JPEG's Huffman tables.</summary>
    public required ScanCodes Codes { get; init; }

    /// <summary>With 0 a frame is one interval.</summary>
    public required int RestartMcus { get; init; }

    /// <summary>The same for the baseline. Null if there is none, so that none is encoded.</summary>
    public required int? BaselineRestartMcus { get; init; }

    /// <summary>Whether colour is sent as 4:2:0 or as 4:4:4.</summary>
    public required bool HalvesChroma { get; init; }
}
