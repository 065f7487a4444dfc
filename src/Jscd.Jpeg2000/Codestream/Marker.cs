namespace Jscd.Jpeg2000.Codestream;

/// <summary>The marker codes of Table A.2.</summary>
internal enum Marker : ushort
{
    // These have no length, and mean nothing yet.
    FirstBare = 0xFF30,
    LastBare = 0xFF3F,
    StartOfCodestream = 0xFF4F,
    Capabilities = 0xFF50,
    ImageSize = 0xFF51,
    CodingStyleDefault = 0xFF52,
    CodingStyleComponent = 0xFF53,
    QuantisationDefault = 0xFF5C,
    QuantisationComponent = 0xFF5D,
    RegionOfInterest = 0xFF5E,
    ProgressionChange = 0xFF5F,
    PackedMainHeaders = 0xFF60,
    PackedTileHeaders = 0xFF61,
    FirstOfPart2 = 0xFF70,
    LastOfPart2 = 0xFF79,
    StartOfTilePart = 0xFF90,
    StartOfPacket = 0xFF91,
    EndOfPacketHeader = 0xFF92,
    StartOfData = 0xFF93,
    EndOfCodestream = 0xFFD9,
}

/// <summary>The Scod field (Table A.13).</summary>
[Flags]
internal enum PacketStyles
{
    None = 0,
    Precincts = 1,
    StartOfPacket = 2,
    EndOfHeader = 4,
}

/// <summary>The codeblock style field (Table A.19).</summary>
[Flags]
internal enum BlockModes
{
    None = 0,
    Bypass = 1,
    Reset = 2,
    Restart = 4,
    VerticallyCausal = 8,
    PredictableTermination = 16,
    SegmentationSymbols = 32,
    HighThroughput = 64,
    Checkable = Restart | PredictableTermination,
}
