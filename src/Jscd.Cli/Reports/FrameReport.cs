using Jscd.Actors.Measurement;
using Jscd.Imaging;

namespace Jscd.Cli.Reports;

/// <summary>The figures of one frame in a run's report, with the baseline before the joint receiver.</summary>
internal sealed class FrameReport(string title, MeasuredFrame frame, string jointName, Func<Picture, byte[]> encodePng)
{
    private readonly (string Name, ReceiverView View, ReceiverScore Score)[] _receivers = frame.Separate is { } separate
        ? [("Separate", separate, frame.Score.Separate!), (jointName, frame.Joint, frame.Score.Joint)]
        : [(jointName, frame.Joint, frame.Score.Joint)];

    public string Title => title;

    public IEnumerable<Figure> Pictures =>
        [
            .. frame.Original is { } original ? [FigureOf(original, "Original")] : Array.Empty<Figure>(),
            .. _receivers.Select(receiver => FigureOf(receiver.View.Shown, Caption(receiver.Name, receiver.Score))),
        ];

    public IEnumerable<Figure> Damage => _receivers.Select(receiver => DamageMap.Draw(receiver.Name, receiver.View));

    /// <summary>Empty unless the scheme sends matrices of packets, and the frame was decoded.</summary>
    public IEnumerable<Figure> Matrices =>
        from receiver in _receivers
        where receiver.View.Matrices.Length > 0
        select MatrixMap.Draw(receiver.Name, receiver.View.Matrices);

    private static string Caption(string receiver, ReceiverScore score)
    {
        string caption = score.Fidelity is { } fidelity ? $"{receiver}: {fidelity.PsnrDb:0.00} dB" : receiver;
        return score.IsShown ? caption : $"{caption}. The frame was {score.Status}, and this stood in for it.";
    }

    private Figure FigureOf(Picture picture, string caption) => Figure.Image(caption, "image/png", () => encodePng(picture));
}
