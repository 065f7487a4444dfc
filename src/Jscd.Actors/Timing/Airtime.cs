namespace Jscd.Actors.Timing;

/// <summary>The coded bits that one receiver was sent of a frame. Checkpoints store this, so its names are a file format.</summary>
/// <param name="FirstBits">In the first transmission.</param>
/// <param name="ResentBits">In all later ones.</param>
/// <param name="Retransmissions">Their number.</param>
internal sealed record Airtime(long FirstBits, long ResentBits = 0, int Retransmissions = 0);
