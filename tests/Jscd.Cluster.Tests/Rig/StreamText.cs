using System.Collections.Concurrent;

namespace Jscd.Tests.Clusters;

/// <summary>The lines that a process has printed so far.</summary>
internal sealed class StreamText
{
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly Task _reading;

    // A pipe is read by blocking, which would starve the pool.
    public StreamText(StreamReader reader) => _reading = Task.Factory.StartNew(() => Read(reader), TaskCreationOptions.LongRunning);

    public string[] Lines => [.. _lines];

    public string Text => string.Join('\n', _lines);

    public bool HasEnded => _reading.IsCompleted;

    private void Read(StreamReader reader)
    {
        while (reader.ReadLine() is { } line)
        {
            _lines.Enqueue(line);
        }
    }
}
