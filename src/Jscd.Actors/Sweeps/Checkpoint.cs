using System.Text.Json;
using System.Text.Json.Serialization;
using Jscd.Actors.Measurement;
using Jscd.Core;

namespace Jscd.Actors.Sweeps;

/// <summary>A frame's score, and the wall time since the frame before it.</summary>
internal sealed record SavedFrame(FrameScore Score, double WallS);

/// <summary>Every frame that a sweep has finished, as lines of JSON. Lines are only added, so a kill can cost only the last.</summary>
internal sealed class Checkpoint : IDisposable
{
    private const string Kind = "jscd-checkpoint";
    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string _path;
    private readonly FileStream _file;
    private readonly List<(string Fingerprint, List<SavedFrame> Frames)> _points = [];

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

    public IEnumerable<string> Fingerprints => _points.Select(point => point.Fingerprint);

    /// <summary>From frame 0, with none missing.</summary>
    public IReadOnlyList<SavedFrame> FramesOf(string fingerprint) => _points.Find(point => point.Fingerprint == fingerprint).Frames ?? [];

    public void Add(PointIdentity identity, string fingerprint, SavedFrame frame)
    {
        if (_file.Position == 0)
        {
            Append(new Line { Kind = Kind, Format = Format });
        }

        int number = _points.FindIndex(point => point.Fingerprint == fingerprint);
        if (number < 0)
        {
            Append(new Line { Point = number = _points.Count, Identity = identity });
            _points.Add((fingerprint, []));
        }

        Append(new Line { Point = number, Frame = frame });
        _points[number].Frames.Add(frame);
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
                case { Kind: Kind, Format: Format } when lineNumber == 1:
                    break;
                case { Kind: Kind, Format: > Format and var format }:
                    throw new InvalidInputException($"it has format {format}, and this release reads format {Format}");
                case { Identity: { } identity } line when lineNumber > 1 && line.Point == _points.Count:
                    _points.Add((identity.Fingerprint(), []));
                    break;
                case { Frame: { Score.Joint: { Fidelity: not null, Errors: not null } } frame, Point: >= 0 and { } point }
                    when point < _points.Count && frame.Score.Frame == _points[point].Frames.Count:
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

    /// <summary>
    /// The first line has the kind and the format. Each later one has a point's number, with its identity or its next frame.
    /// </summary>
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
