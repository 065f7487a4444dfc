using System.Text.Json;
using System.Text.Json.Serialization;
using Jscd.Actors.Measurement;
using Jscd.Core;

namespace Jscd.Studies.Sweeps;

/// <summary>A frame's score, and the wall time since the frame before it.</summary>
internal sealed record SavedFrame(FrameScore Score, double WallS);

/// <summary>Every frame that a sweep has finished, as lines of JSON. Lines are only added, so a kill can cost only the last.</summary>
/// <remarks>A file of format 1 goes on with a second heading. Its points stay as they are, apart from those after that line.</remarks>
internal sealed class Checkpoint : IDisposable
{
    private const string Kind = "jscd-checkpoint";
    private const int Format = 2;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string _path;
    private readonly FileStream _file;
    private readonly List<SavedPoint> _points = [];
    private readonly Lock _lock = new();
    private int _format;

    /// <param name="path">The file, which is made if need be, and locked against a second sweep.</param>
    /// <param name="startOver">Discards what it holds.</param>
    public Checkpoint(string path, bool startOver)
    {
        _path = path;
        try
        {
            _file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw OutputFile.CannotWrite(path, error);
        }

        try
        {
            _file.SetLength(startOver ? 0 : Load());
            _file.Seek(0, SeekOrigin.End);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>Whether it holds no point but these.</summary>
    public bool HoldsOnly(IEnumerable<PointIdentity> identities)
    {
        HashSet<(int, string)> known =
        [
            .. identities.SelectMany(identity => ((int[])[1, Format]).Select(format => (format, FingerprintOf(identity, format)))),
        ];
        return _points.All(point => known.Contains((point.Format, point.Fingerprint)));
    }

    /// <summary>From frame 0, with none missing.</summary>
    public IReadOnlyList<SavedFrame> FramesOf(PointIdentity identity, int format = Format)
    {
        string fingerprint = FingerprintOf(identity, format);
        using Lock.Scope locked = _lock.EnterScope();
        return _points.Find(point => point.Format == format && point.Fingerprint == fingerprint)?.Frames.ToArray() ?? [];
    }

    /// <summary>Adds those of a point's frames that it does not have yet.</summary>
    public void Save(PointIdentity identity, string fingerprint, IReadOnlyList<SavedFrame> frames)
    {
        using Lock.Scope locked = _lock.EnterScope();
        if (_format != Format)
        {
            Append(new Line { Kind = Kind, Format = _format = Format });
        }

        int number = _points.FindIndex(point => point.Format == Format && point.Fingerprint == fingerprint);
        if (number < 0)
        {
            Append(new Line { Point = number = _points.Count, Identity = identity });
            _points.Add(new SavedPoint(Format, fingerprint, []));
        }

        for (List<SavedFrame> saved = _points[number].Frames; saved.Count < frames.Count; saved.Add(frames[saved.Count]))
        {
            Append(new Line { Point = number, Frame = frames[saved.Count] });
        }
    }

    public void Dispose()
    {
        bool isEmpty = _file.Length == 0;
        _file.Dispose();
        if (isEmpty)
        {
            File.Delete(_path);
        }
    }

    private static string FingerprintOf(PointIdentity identity, int format) =>
        format == 1 ? identity.FirstFormatFingerprint() : identity.Fingerprint();

    private void Append(Line line)
    {
        _file.Write([.. JsonSerializer.SerializeToUtf8Bytes(line, Json), (byte)'\n']);
        _file.Flush();
    }

    // Returns the length of the whole lines. What follows them was cut off in mid-write.
    private long Load()
    {
        List<byte> text = [];
        (long length, int lines) = (0, 0);
        for (int next; (next = _file.ReadByte()) >= 0;)
        {
            text.Add((byte)next);
            if (next == '\n')
            {
                Take([.. text], ++lines);
                length += text.Count;
                text.Clear();
            }
        }

        return length;
    }

    private void Take(byte[] text, int lineNumber)
    {
        try
        {
            switch (JsonSerializer.Deserialize<Line>(text, Json))
            {
                case { Kind: Kind, Format: <= Format and { } format } when format > _format:
                    _format = format;
                    break;
                case { Kind: Kind, Format: > Format and var format }:
                    throw new InvalidInputException($"it has format {format}, and this release reads 1 to {Format}");
                case { Identity: { } identity } line when _format > 0 && line.Point == _points.Count:
                    _points.Add(new SavedPoint(_format, FingerprintOf(identity, _format), []));
                    break;
                case { Frame: { Score.Joint: { Fidelity: not null, Errors: not null } } frame, Point: >= 0 and { } point }
                    when point < _points.Count && _points[point].Format == _format && frame.Score.Frame == _points[point].Frames.Count:
                    _points[point].Frames.Add(frame);
                    break;
                default:
                    throw new JsonException();
            }
        }
        catch (Exception error) when (error is JsonException or InvalidInputException)
        {
            throw new InvalidInputException(
                $"{_path}:{lineNumber}: {(error is JsonException ? "the checkpoint is damaged" : error.Message)}; add --force to start again",
                error
            );
        }
    }

    private sealed record SavedPoint(int Format, string Fingerprint, List<SavedFrame> Frames);

    /// <summary>A heading has the kind and the format. Any other line has a point's number, with its identity or its next frame.</summary>
    private sealed record Line
    {
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Kind { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public int? Format { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public int? Point { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public PointIdentity? Identity { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public SavedFrame? Frame { get; init; }
    }
}
