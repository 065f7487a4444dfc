using System.Runtime.InteropServices;
using System.Text.Json;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Scenarios;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Measurement;

/// <summary>
/// Writes every message's stay at every place as Chrome trace events: a process for each receiver, and tracks for each place.
/// </summary>
internal sealed class TraceWriter : IDisposable
{
    private const int MostLanes = 10_000;

    private readonly OutputFile _file;
    private readonly Utf8JsonWriter _json;

    // Slices on one track may not overlap, so a place gets as many tracks as it holds messages at once.
    private readonly Dictionary<(Receiver Receiver, string Place), List<double>> _laneEndsMs = [];

    public TraceWriter(string path)
    {
        _json = new Utf8JsonWriter((_file = new OutputFile(path)).Stream);
        _json.WriteStartObject();
        _json.WriteString("displayTimeUnit", "ms");
        _json.WriteStartArray("traceEvents");
    }

    public void Add(Ticket ticket)
    {
        foreach (Journey journey in ticket.Journeys)
        {
            if (ticket.Frame == 0)
            {
                Write(
                    new
                    {
                        name = "process_name",
                        ph = "M",
                        pid = 1 + (int)journey.Receiver,
                        args = new { name = ValueKinds.NameOf(journey.Receiver) },
                    }
                );
            }

            foreach (Step step in journey.Steps)
            {
                string name =
                    $"{MessageAt(step.Place)} {ticket.Frame}{(step.Round > 0 ? $".{step.Round}" : "")}{(step.IsLost ? " (lost)" : "")}";
                Write(
                    new
                    {
                        name,
                        cat = step.Place,
                        ph = "X",
                        ts = Math.Round(1000 * step.ReadyMs, 3),
                        dur = Math.Round(1000 * (step.EndMs - step.ReadyMs), 3),
                        pid = 1 + (int)journey.Receiver,
                        tid = TrackOf(journey.Receiver, step),
                        args = new
                        {
                            frame = ticket.Frame,
                            round = step.Round,
                            waiting_ms = step.WaitingMs,
                            service_ms = step.ServiceMs,
                        },
                    }
                );
            }
        }
    }

    public void Finish()
    {
        _json.WriteEndArray();
        _json.WriteEndObject();
        _json.Flush();
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private static string MessageAt(string place) =>
        place switch
        {
            Places.EstimateLink => "Estimate",
            Places.VerdictLink => "Verdict",
            _ => "Frame",
        };

    private void Write<TEvent>(TEvent entry) => JsonSerializer.Serialize(_json, entry);

    private int TrackOf(Receiver receiver, Step step)
    {
        List<double> endsMs = CollectionsMarshal.GetValueRefOrAddDefault(_laneEndsMs, (receiver, step.Place), out _) ??= [];
        int lane = endsMs.FindIndex(endMs => endMs <= step.ReadyMs) is >= 0 and var free ? free : endsMs.Count;
        int track = (MostLanes * Array.IndexOf(Places.Timed, step.Place)) + lane + 1;
        if (lane == endsMs.Count)
        {
            endsMs.Add(0);
            Write(
                new
                {
                    name = "thread_name",
                    ph = "M",
                    pid = 1 + (int)receiver,
                    tid = track,
                    args = new { name = step.Place },
                }
            );
            Write(
                new
                {
                    name = "thread_sort_index",
                    ph = "M",
                    pid = 1 + (int)receiver,
                    tid = track,
                    args = new { sort_index = track },
                }
            );
        }

        endsMs[lane] = step.EndMs;
        return track;
    }
}
