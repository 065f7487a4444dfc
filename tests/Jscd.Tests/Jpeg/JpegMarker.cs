namespace Jscd.Tests.Jpeg;

/// <summary>The byte after 0xFF (T.81, table B.1).</summary>
internal enum JpegMarker : byte
{
    Stuffing = 0x00,
    BaselineFrame = 0xC0,
    ExtendedFrame = 0xC1,
    HuffmanTable = 0xC4,
    LastFrameKind = 0xCF,
    FirstRestart = 0xD0,
    LastRestart = 0xD7,
    StartOfImage = 0xD8,
    EndOfImage = 0xD9,
    StartOfScan = 0xDA,
    QuantiserTable = 0xDB,
    RestartInterval = 0xDD,
    Jfif = 0xE0,
    Adobe = 0xEE,

    /// <summary>An application segment of our own: "JSCD" and the bit depth of a picture that was not 8 bits deep.</summary>
    OriginalDepth = 0xEF,
    Fill = 0xFF,
}
