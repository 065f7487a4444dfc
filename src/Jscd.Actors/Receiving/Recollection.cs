using Jscd.Imaging;

namespace Jscd.Actors.Receiving;

/// <summary>What one receiver's source decoder keeps from frame to frame.</summary>
/// <param name="Pictures">The last two that it made, at most, with the latest first.</param>
/// <param name="MainHeader">Of the latest frame that had a picture, if its scheme recalls them.</param>
internal sealed record Recollection(Picture[] Pictures, byte[]? MainHeader)
{
    public static Recollection None { get; } = new([], null);
}
