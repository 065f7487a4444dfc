using MessagePack;

namespace Jscd.Schemes.Messages;

/// <summary>From the channel decoder: what it now believes of a whole frame.</summary>
/// <param name="Key">The frame and its receiver.</param>
/// <param name="Iteration">The iterations done so far.</param>
/// <param name="Body">What changed since the frame's last estimate.</param>
/// <param name="Final">Set on the frame's last estimate, which gets no verdict.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Estimate(
    [property: Key(0)] FrameKey Key,
    [property: Key(1)] int Iteration,
    [property: Key(2)] EstimateBody Body,
    [property: Key(3)] ChannelReport? Final
);

/// <summary>From the source decoder: its answer to the estimate of the same key and iteration.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Verdict([property: Key(0)] FrameKey Key, [property: Key(1)] int Iteration, [property: Key(2)] VerdictBody Body);

#pragma warning disable MsgPack005 // BodyFormatter stands in for a union, which would have to list every scheme.
/// <summary>Each scheme has its own kinds, and gives each a <see cref="BodyTagAttribute"/>.</summary>
internal abstract record EstimateBody;

/// <summary>Each scheme has its own kinds, and gives each a <see cref="BodyTagAttribute"/>.</summary>
internal abstract record VerdictBody;
#pragma warning restore MsgPack005

/// <summary>The channel decoder's measurements of itself. They are for the meter, and are no part of the feedback.</summary>
/// <param name="Iterations">The iterations of each codeword.</param>
/// <param name="FailedWords">The codewords that never met their checks.</param>
/// <param name="Trail">For a traced frame, the estimate after each iteration, whether or not it was sent.</param>
/// <param name="BusyMs">The time spent on the frame.</param>
[MessagePackObject(AllowPrivate = true)]
internal sealed record ChannelReport(
    [property: Key(0)] int[] Iterations,
    [property: Key(1)] int FailedWords,
    [property: Key(2)] EstimateBody[] Trail,
    [property: Key(3)] double BusyMs = 0
);

/// <summary>One turn of the loop. The last has no verdict.</summary>
internal sealed record Exchange(Estimate Estimate, Verdict? Verdict);
