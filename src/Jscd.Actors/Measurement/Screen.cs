using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>What each receiver's viewer sees, frame after frame. Only this decides what stands in for a frame that is not shown.</summary>
/// <remarks>
/// In a clip, the picture before it stays on the screen. A still is a trial of its own, where the picture before would be the
/// right answer, so there it is mid-grey.
/// </remarks>
internal sealed class Screen
{
    private readonly Dictionary<Receiver, Picture> _shown = [];
    private Picture? _blank;

    /// <param name="ticket">The next frame's.</param>
    /// <param name="receiver">Whose screen.</param>
    /// <param name="own">The frame's picture, if it has one in time.</param>
    public Picture Show(Ticket ticket, Receiver receiver, Picture? own)
    {
        if (ticket.IsTrial)
        {
            return own ?? Blank(ticket.Format);
        }

        return _shown[receiver] = own ?? _shown.GetValueOrDefault(receiver)?.As(ticket.Format) ?? Blank(ticket.Format);
    }

    // The stills of a set may differ in format.
    private Picture Blank(PictureFormat format) => _blank?.Format == format ? _blank : _blank = Picture.MidGrey(format);
}
