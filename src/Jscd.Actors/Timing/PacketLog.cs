namespace Jscd.Actors.Timing;

/// <summary>One transmission across the modelled link.</summary>
/// <param name="SentAtMs">When its packets were all handed over.</param>
/// <param name="WireBytes">Of each, with its overhead.</param>
/// <param name="ArrivedMs">When each first got to the far end. Infinite if it never did.</param>
internal sealed record PacketLog(double SentAtMs, int[] WireBytes, double[] ArrivedMs);
