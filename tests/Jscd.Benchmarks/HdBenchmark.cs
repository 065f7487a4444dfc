using Jscd.Actors;
using Jscd.Actors.Graph;
using Jscd.Actors.Measurement;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Benchmarks;

/// <summary>Whole frames of a clip, from reading the file to the meter, against OpenJPEG's encode and decode of the same planes.</summary>
internal static class HdBenchmark
{
    private const int WarmUpTurns = 4;
    private const int Turns = 8;
    private const int FramesInTurn = 25;
    private const int PeerEvery = 5;

    /// <summary>The two links that are measured, at 1 bpp and with no baseline.</summary>
    public static (string Name, string[] Settings)[] Links { get; } =
    [
        ("ulp", ["compare=off", "scheme=ulp", "ulp.packet-bytes=1200", "channel.model=bernoulli", "channel.loss=0.05"]),
        ("ldpc", ["compare=off", "channel.ebn0-db=4.6"]),
    ];

    /// <param name="clip">It is played in a loop.</param>
    /// <param name="more">The name of the one link to measure, and settings to add, such as <c>ldpc.quiet-iterations=12</c>.</param>
    public static async Task RunAsync(string clip, string[] more)
    {
        Console.WriteLine($"{"Link",-8}{"CPU ms a frame",16}{"OpenJPEG",10}{"Ratio",8}{"",12}{"PSNR dB",9}");
        foreach ((string name, string[] settings) in Links.Where(link => more is [] || link.Name == more[0]))
        {
            Scenario scenario = Scenario.Default.With("input.path", clip).With("report.traced-frames", "0");
            await CompareAsync(
                name,
                settings.Concat(more.Skip(1)).Aggregate(scenario, (all, one) => all.With(one.Split('=')[0], one.Split('=')[1]))
            );
        }
    }

    private static async Task CompareAsync(string name, Scenario scenario)
    {
        var setup = RunSetup.Of(scenario);
        await using GraphRunner runner = await GraphRunner.StartAsync(scenario, CancellationToken.None);
        List<(double OursMs, double PeerMs)> turns = [];
        List<double> psnrDb = [];
        using IEnumerator<SourceFrame> ours = Looped(scenario).GetEnumerator();
        using IEnumerator<SourceFrame> theirs = Looped(scenario).GetEnumerator();
        for (int turn = -WarmUpTurns; turn < Turns; turn++)
        {
            void Take(MeasuredFrame frame) => psnrDb.Add(frame.Score.Joint.Fidelity!.PsnrDb);
            TimeSpan start = Environment.CpuUsage.TotalTime;
            await runner.RunAsync(setup, Next(ours), new RunHooks(), Take, CancellationToken.None);
            double oursMs = (Environment.CpuUsage.TotalTime - start).TotalMilliseconds / FramesInTurn;
            Picture[] sample = [.. Next(theirs).Where(frame => frame.Frame % PeerEvery == 0).Select(frame => frame.Picture)];
            if (turn >= 0)
            {
                turns.Add((oursMs, OpenJpeg.IsPresent ? sample.Average(PeerMs) : double.NaN));
            }
        }

        (double meanMs, double peerMs) = (turns.Average(turn => turn.OursMs), turns.Average(turn => turn.PeerMs));
        double? margin = Confidence.HalfWidth(turns.Select(turn => turn.OursMs / turn.PeerMs));
        Console.WriteLine(
            $"{name,-8}{meanMs,16:0.0}{peerMs,10:0.0}{meanMs / peerMs,8:0.000} +/- {margin,-7:0.000}{psnrDb.Average(),9:0.00}"
        );
    }

    private static double PeerMs(Picture picture) =>
        OpenJpeg.Encode(picture) is var (encodeMs, codestream) ? encodeMs + OpenJpeg.Decode(codestream).Ms : 0;

    private static IEnumerable<SourceFrame> Next(IEnumerator<SourceFrame> frames)
    {
        for (int frame = 0; frame < FramesInTurn && frames.MoveNext(); frame++)
        {
            yield return new SourceFrame(frame, frames.Current.Picture, 40.0 * frame);
        }
    }

    private static IEnumerable<SourceFrame> Looped(Scenario scenario)
    {
        while (true)
        {
            using var input = new InputFrames(scenario);
            foreach (SourceFrame frame in input.Frames())
            {
                yield return frame;
            }
        }
    }
}
