using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Actors.Receiving;
using Jscd.Actors.Timing;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Scenarios.Timing;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Benchmarks;

/// <summary>A whole joint frame, from encoder to meter: through the actors, in a plain loop, and against OpenJPEG's codec alone.</summary>
internal static class FrameBenchmark
{
    // Short turns, so that a change in the machine's load falls on all three.
    private const int WarmUpTurns = 12;
    private const int Turns = 80;
    private const int FramesInTurn = 16;

    public static async Task RunAsync(Picture picture)
    {
        Scenario scenario = Scenario.Default.With("channel.ebn0-db", "4.4").With("compare", "off").With("report.traced-frames", "0");
        var setup = RunSetup.Of(scenario);
        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, CancellationToken.None);
        List<(double ActorsMs, double LoopMs, double PeerMs)> turns = [];
        for (int turn = -WarmUpTurns; turn < Turns; turn++)
        {
            SourceFrame[] frames = [.. Enumerable.Range(0, FramesInTurn).Select(frame => new SourceFrame(frame, picture, 40.0 * frame))];
            List<string> hashes = [];
            double startMs = CpuMs();
            await runner.RunAsync(setup, frames, new RunHooks(), frame => hashes.Add(frame.Score.Hash), CancellationToken.None);
            double middleMs = CpuMs();
            if (!PlainLoop(setup, frames).SequenceEqual(hashes))
            {
                throw new InvalidOperationException("The plain loop and the actors made different pictures.");
            }

            if (turn >= 0)
            {
                turns.Add(((middleMs - startMs) / FramesInTurn, (CpuMs() - middleMs) / FramesInTurn, PeerMs(picture)));
            }
        }

        void Print(string name, IEnumerable<double> ms)
        {
            double ratio = turns.Sum(turn => turn.ActorsMs) / ms.Sum();
            double? margin = Confidence.HalfWidth(turns.Zip(ms, (turn, otherMs) => turn.ActorsMs / otherMs));
            Console.WriteLine($"{name,-36}{ms.Average(),10:0.0}{ratio,10:0.000} +/- {margin:0.000}");
        }

        Console.WriteLine($"A joint frame of {picture.Format} at 4.4 dB, with no baseline");
        Console.WriteLine($"{"",-36}{"CPU ms",10}{"Actors over this",20}");
        Print("Through the actors", turns.Select(turn => turn.ActorsMs));
        Print("The same classes in a plain loop", turns.Select(turn => turn.LoopMs));
        if (OpenJpeg.IsPresent)
        {
            Print("OpenJPEG's encode and decode alone", turns.Select(turn => turn.PeerMs));
        }
    }

    private static double CpuMs() => Environment.CpuUsage.TotalTime.TotalMilliseconds;

    private static double PeerMs(Picture picture) =>
        OpenJpeg.IsPresent
            ? Enumerable
                .Range(0, FramesInTurn / 2)
                .Select(_ => OpenJpeg.Encode(picture))
                .Average(encoded => encoded.Ms + OpenJpeg.Decode(encoded.Codestream).Ms)
            : 0;

    private static IEnumerable<string> PlainLoop(RunSetup setup, SourceFrame[] frames)
    {
        IScheme scheme = setup.Scheme;
        (ISourceEncoder encoder, IPacketizer packetizer) = (scheme.CreateSourceEncoder(), scheme.CreatePacketizer());
        (var medium, var meter) = (setup.CreateMedium(), new Meter(new Codings(setup)));
        foreach (SourceFrame frame in frames)
        {
            SourceStream sent = encoder.Encode(frame.Frame, frame.Picture);
            Reception reception = medium.Carry(packetizer.Pack(sent, Receiver.Joint), new Passage()).Reception;
            var ticket = new Ticket(frame.Frame, frame.Picture.Format, new Conditions(), [new Journey(Receiver.Joint, frame.DueMs)]);
            yield return meter.Measure(new Delivery(ticket, new Truth(frame.Picture, sent), [Decode(scheme, reception)])).Score.Hash;
        }
    }

    private static DecodedFrame Decode(IScheme scheme, Reception reception)
    {
        using IChannelDecoder channelDecoder = scheme.CreateChannelDecoder(reception);
        ISourceDecoder sourceDecoder = scheme.CreateSourceDecoder();
        List<Exchange> exchanges = [];
        do
        {
            Estimate estimate = channelDecoder.Advance(exchanges.LastOrDefault()?.Verdict);
            sourceDecoder.Absorb(estimate.Body);
            exchanges.Add(
                new(estimate, estimate.Final is null ? new Verdict(estimate.Key, estimate.Iteration, sourceDecoder.Judge()) : null)
            );
        } while (exchanges[^1].Verdict is not null);
        var decoded = new DecodedFrame(sourceDecoder.Render(), [.. exchanges], exchanges[^1].Estimate.Final!, BusyMs: 0);
        sourceDecoder.Release();
        return decoded;
    }
}
