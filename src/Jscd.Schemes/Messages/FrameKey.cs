using MessagePack;

namespace Jscd.Schemes.Messages;

/// <summary>The two ways that a frame is sent and decoded, on the same noise.</summary>
internal enum Receiver
{
    /// <summary>With the scenario's layout and feedback.</summary>
    Joint,

    /// <summary>The baseline: the same code with no feedback.</summary>
    Separate,
}

/// <summary>Names one frame on its way to one receiver.</summary>
[MessagePackObject(AllowPrivate = true)]
internal readonly record struct FrameKey([property: Key(0)] int Frame, [property: Key(1)] Receiver Receiver);
