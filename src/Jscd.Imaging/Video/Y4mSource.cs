using System.Numerics.Tensors;
using Jscd.Core;

namespace Jscd.Imaging.Video;

/// <summary>Reads a YUV4MPEG2 stream. It never reads ahead, so a frame on a pipe is given as soon as it is whole.</summary>
internal sealed class Y4mSource : FrameSource
{
    private const int MaxLineBytes = 4096;

    private readonly Stream _stream;
    private readonly string _name;
    private readonly byte[] _buffer = new byte[MaxLineBytes];
    private readonly RawPlanes _samples;
    private int _frame;
    private bool _hasEnded;
    private bool _isCutOff;

    /// <summary>Takes a stream whose signature has been read, and owns it from then on.</summary>
    public Y4mSource(Stream stream, string name, Action<string> notice)
    {
        (_stream, _name) = (stream, name);
        try
        {
            ReadOnlySpan<byte> line = ReadLine();
            Header = line is [.., (byte)'\n']
                ? Y4mHeader.Parse(line[..^1])
                : throw new InvalidInputException($"the Y4M header is cut short, or is longer than {MaxLineBytes} bytes");
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{name}: {error.Message}", error);
        }

        _samples = new RawPlanes(stream, Format.BitDepth);
        Count = stream.CanSeek && stream.Length > 0 ? CountFrames() : null;
        if (Count == 0)
        {
            throw NoWholeFrame();
        }

        if (Header.IsInterlaced)
        {
            notice($"{name}: {Y4mHeader.InterlacedNotice}");
        }
    }

    private enum FrameStart
    {
        Found,
        EndOfStream,
        CutOff,
        Damaged,
    }

    public override Y4mHeader Header { get; }

    public override PictureFormat Format => Header.Format;

    public override int? Count { get; }

    public override bool IsCutOff => _isCutOff;

    public override string? EndWarning => _isCutOff ? $"{_name}: the input is cut off in frame {_frame}, which is left out" : null;

    public override Picture? Read()
    {
        try
        {
            Picture? picture = _hasEnded ? null : ReadFrame();
            _hasEnded = picture is null;
            _frame += _hasEnded ? 0 : 1;
            return _frame > 0 ? picture : throw NoWholeFrame();
        }
        catch (IOException error)
        {
            throw CannotRead(_name, error);
        }
    }

    public override void Dispose()
    {
        _stream.Dispose();
        base.Dispose();
    }

    private Picture? ReadFrame()
    {
        FrameStart start = ReadFrameStart();
        if (start == FrameStart.Damaged)
        {
            throw Damaged("it does not start with a FRAME line, so data is missing or the header's size is wrong");
        }

        ushort[][]? planes = start == FrameStart.Found ? Format.PlanesToFill() : null;
        bool isWhole = planes is not null && Array.TrueForAll(planes, TryReadPlane);
        _isCutOff = !isWhole && start != FrameStart.EndOfStream;
        return isWhole ? new Picture(Format, planes!) : null;
    }

    private FrameStart ReadFrameStart()
    {
        ReadOnlySpan<byte> line = ReadLine();
        int matched = line.CommonPrefixLength(Y4mHeader.FrameMarker);
        bool fitsSoFar = matched == line.Length || (matched == Y4mHeader.FrameMarker.Length && line[matched] is (byte)' ' or (byte)'\n');

        // A line that has lost its end runs on into the samples, which are seldom text.
        bool isText = !line.TrimEnd((byte)'\n').ContainsAnyExceptInRange((byte)' ', (byte)'~');
        return line.IsEmpty ? FrameStart.EndOfStream
            : !fitsSoFar || !isText ? FrameStart.Damaged
            : line[^1] == '\n' ? FrameStart.Found
            : line.Length < MaxLineBytes ? FrameStart.CutOff
            : FrameStart.Damaged;
    }

    private bool TryReadPlane(ushort[] plane)
    {
        if (!_samples.TryRead(plane))
        {
            return false;
        }

        int largest = Header.SampleBytes == 2 ? TensorPrimitives.Max<ushort>(plane) : 0;
        return largest <= Format.MaxValue ? true : throw Damaged($"a sample is {largest}, which does not fit {Format.BitDepth} bits");
    }

    // A FRAME line may have fields, so the file's size does not tell. Damage leaves the count open, for Read to report in its place.
    private int? CountFrames()
    {
        (long first, long length, int frameBytes) = (_stream.Position, _stream.Length, Header.FrameBytes);
        int count = 0;
        FrameStart start;
        for (; (start = ReadFrameStart()) == FrameStart.Found && _stream.Position + frameBytes <= length; count++)
        {
            _stream.Position += frameBytes;
        }

        _stream.Position = first;
        return start == FrameStart.Damaged ? null : count;
    }

    // The line keeps its line feed. It has none if the stream or the limit comes first.
    private ReadOnlySpan<byte> ReadLine()
    {
        int length = 0;
        for (int next = 0; next != '\n' && length < MaxLineBytes && (next = _stream.ReadByte()) >= 0;)
        {
            _buffer[length++] = (byte)next;
        }

        return _buffer.AsSpan(0, length);
    }

    private InvalidInputException Damaged(string cause) => new($"{_name}: frame {_frame} is damaged: {cause}");

    private InvalidInputException NoWholeFrame() => new($"{_name}: the clip ends before its first frame is whole");
}
