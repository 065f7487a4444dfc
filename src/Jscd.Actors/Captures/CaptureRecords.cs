using MessagePack;

namespace Jscd.Actors.Captures;

// A capture is a row of MessagePack maps, each followed by the CRC-32 of its bytes as a MessagePack integer:
// a header, a record for each frame, and one with no receptions that marks the end. docs/formats.md has the fields.

/// <summary>The two fields that every version of the header has.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CaptureVersion([property: Key("kind")] string? Kind, [property: Key("format")] int Format)
{
    public static CaptureVersion Current { get; } = new("jscd-capture", 1);
}

/// <summary>What both ends agreed before the stream began. The link's files are given whole, so the capture needs no other.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CaptureHeader(
    [property: Key("kind")] string Kind,
    [property: Key("format")] int Format,
    [property: Key("scenario")] Dictionary<string, string> Scenario,
    [property: Key("width")] int Width,
    [property: Key("height")] int Height,
    [property: Key("channels")] int Channels,
    [property: Key("depth")] int Depth,
    [property: Key("code")] CapturedCode? Code,
    [property: Key("files")] Dictionary<string, string>? Files
);

[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedCode(
    [property: Key("bits")] int Bits,
    [property: Key("checks")] int[][] Checks,
    [property: Key("punctured")] int Punctured
);

/// <summary>The joint receiver's reception, then the baseline's if there is one.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedFrame([property: Key("receptions")] CapturedReception[] Receptions);

/// <summary>LLRs and gains are little-endian 32-bit floats. Gains need state information, and headers <c>source.headers = ideal</c>.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedReception(
    [property: Key("llrs")] byte[] Llrs,
    [property: Key("gains")] byte[]? Gains,
    [property: Key("headers")] byte[]? Headers,
    [property: Key("packets")] byte[][]? Packets
);
