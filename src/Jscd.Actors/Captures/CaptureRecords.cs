using Jscd.Actors.Timing;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Imaging;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Actors.Captures;

// A capture is a row of MessagePack maps, each followed by the CRC-32 of its bytes as a MessagePack integer:
// a header, a record for each frame, and one with no receptions that marks the end. docs/formats.md has the fields.

/// <summary>The two fields that every version of the header has.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CaptureVersion([property: Key("kind")] string? Kind, [property: Key("format")] int Format)
{
    public static CaptureVersion Current { get; } = new("jscd-capture", 2);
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
    [property: Key("files")] Dictionary<string, string>? Files,
    [property: Key("chroma")] Chroma Chroma,
    [property: Key("full-range")] bool IsFullRange
);

[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedCode(
    [property: Key("bits")] int Bits,
    [property: Key("checks")] int[][] Checks,
    [property: Key("punctured")] int Punctured
)
{
    public static CapturedCode? Of(LdpcCode? code) =>
        code?.Matrix is { } matrix ? new(matrix.Bits, matrix.ToRows(), matrix.PuncturedBits) : null;

    public LdpcCode ToCode() => CodeCatalog.Usable("its code", new ParityCheckMatrix(Bits, Checks, Punctured));
}

/// <summary>The joint receiver's reception, then the baseline's if there is one. A capture from before the clocks has no times.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedFrame(
    [property: Key("receptions")] CapturedReception[] Receptions,
    [property: Key("due-ms")] double? DueMs = null,
    [property: Key("fates")] CapturedFate[]? Fates = null,
    [property: Key("is-still")] bool IsTrial = false
);

/// <summary>When a frame reached one receiver, or was given up on the way, and the packets that came too late for it.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedFate(
    [property: Key("fate")] Fate Fate,
    [property: Key("at-ms")] double AtMs,
    [property: Key("too-late")] long TooLate,
    [property: Key("esn0-db")] double? MetEsN0Db = null
);

/// <summary>A frame as a replay takes it up. Only the receivers that it was still going to have a reception.</summary>
internal sealed record CapturedArrival(int Frame, double DueMs, CapturedFate[] Fates, Reception[] Receptions, bool IsTrial);

/// <summary>
/// LLRs and gains are little-endian 32-bit floats. Gains need state information, and headers <c>source.headers = ideal</c>.
/// </summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record CapturedReception(
    [property: Key("llrs")] byte[] Llrs,
    [property: Key("gains")] byte[]? Gains,
    [property: Key("headers")] byte[]? Headers,
    [property: Key("packets")] byte[][]? Packets,
    [property: Key("missing")] int[]? Missing
);
