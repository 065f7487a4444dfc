using Jscd.Actors;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Serilog;

namespace Jscd.Scenarios.Input;

/// <summary>The pictures that another process sent, for the meter. A stream may start anywhere among them, and start again.</summary>
internal sealed class Originals : IDisposable
{
    private readonly Scenario _scenario;
    private InputFrames _input;
    private IEnumerator<SourceFrame> _frames;
    private int _place = -1;
    private bool _hasWarned;

    public Originals(string path, Stream? standardInput)
    {
        _scenario = Scenario.Default.With(Keys.InputPath.Name, path);
        _input = new InputFrames(_scenario, standardInput: standardInput, stillFrames: null);
        _frames = _input.Frames().GetEnumerator();
    }

    /// <exception cref="InvalidInputException">They are not of the stream's size.</exception>
    public InputKind KindFor(PictureFormat stream) =>
        _input.Names is not null || _input.First.Format.HasPlanesOf(stream)
            ? _input.Kind
            : throw new InvalidInputException($"--original is {_input.First.Format}, but the stream's frames are {stream}");

    /// <returns>Null if there is none at that place with that format's planes.</returns>
    public Picture? At(int place, PictureFormat format)
    {
        Picture? picture = (_input.AreTrials ? _input.StillOf(place) : FrameAt(place))?.As(format);
        if (picture is null && !_hasWarned)
        {
            _hasWarned = true;
            Log.Warning("--original has no frame {Place} of {Format:l}; frames without one are left out of the scores", place, $"{format}");
        }

        return picture;
    }

    public void Dispose()
    {
        _frames.Dispose();
        _input.Dispose();
    }

    private Picture? FrameAt(int place)
    {
        if (place < _place && _scenario.Get(Keys.InputPath) != FrameSource.StandardInputPath)
        {
            Dispose();
            _input = new InputFrames(_scenario, stillFrames: null, isRepeat: true);
            _frames = _input.Frames().GetEnumerator();
            _place = -1;
        }

        while (_place < place && _frames.MoveNext())
        {
            _place++;
        }

        return _place == place ? _frames.Current.Picture : null;
    }
}
