using Jscd.Schemes.Messages;

namespace Jscd.Actors.Timing;

/// <summary>A receiver's request on the return path, and the time until which it will wait for the answer.</summary>
internal sealed record Resend(RetransmissionRequest Request, double CutOffMs);
