using Jscd.Actors.Measurement;
using Jscd.Imaging;

namespace Jscd.Actors;

/// <summary>What became of a frame at one receiver.</summary>
public enum FrameStatus
{
    /// <summary>It was shown, perhaps damaged.</summary>
    Delivered,

    /// <summary>Its deadline came before it had a picture.</summary>
    Late,

    /// <summary>Its headers were lost, or a newer frame took its place.</summary>
    Dropped,
}

/// <summary>One frame, as it leaves the graph.</summary>
public sealed class ReceivedFrame
{
    internal ReceivedFrame(MeasuredFrame frame)
    {
        Frame = frame.Score.Frame;
        Joint = new ReceivedPicture(frame.Score.Joint, frame.Joint);
        Separate = frame.Score.Separate is { } baseline ? new ReceivedPicture(baseline, frame.Separate!) : null;
    }

    /// <summary>Counted from 0.</summary>
    public int Frame { get; }

    /// <summary>From when it was due until the joint receiver showed it. Null if it did not.</summary>
    public double? LatencyMs => Joint.LatencyMs;

    /// <summary>With feedback.</summary>
    public ReceivedPicture Joint { get; }

    /// <summary>The baseline. Null with <c>compare = off</c>.</summary>
    public ReceivedPicture? Separate { get; }
}

/// <summary>What one receiver's viewer sees for a frame.</summary>
public sealed class ReceivedPicture
{
    internal ReceivedPicture(ReceiverScore score, ReceiverView view)
    {
        Status = Enum.Parse<FrameStatus>(score.Status, ignoreCase: true);
        LatencyMs = score.LatencyMs;
        (Picture, PsnrDb, Ssim) = (view.Shown, score.Fidelity!.PsnrDb, score.Fidelity.Ssim);
    }

    /// <summary>Whether the picture is this frame's own.</summary>
    public FrameStatus Status { get; }

    /// <summary>From when the frame was due until it was shown. Null if it was not.</summary>
    public double? LatencyMs { get; }

    /// <summary>For a frame that was not delivered, the picture before it, or mid-grey while all the stream's pictures are the same.</summary>
    public Picture Picture { get; }

    /// <summary>Against the original.</summary>
    public double PsnrDb { get; }

    /// <summary>Against the original.</summary>
    public double Ssim { get; }
}
