using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Benchmarks;

/// <summary>The processor time of the two decoders with <c>feedback.model</c>, against a good frame without it.</summary>
internal static class ModelBenchmark
{
    private const int Frames = 12;
    private const int GoodRounds = 12;

    /// <param name="clip">As for <c>input.path</c>.</param>
    /// <param name="code">Of rate 2/3, so that its threshold is near an Es/N0 of 0 dB.</param>
    public static void Run(string clip, string code)
    {
        Scenario scenario = Scenario
            .Default.With("input.path", clip)
            .With("ldpc.code", code)
            .With("ldpc.schedule", "layered")
            .With("ldpc.max-iterations", "60")
            .With("source.levels", "4")
            .With("source.headers", "ideal")
            .With("report.traced-frames", "0");
        using var input = new InputFrames(scenario);
        Picture[] pictures = [.. input.Frames().Take(Frames + 2).Select(frame => frame.Picture)];
        Link[] links =
        [
            new(scenario, "none", 2, pictures),
            new(scenario, "temporal", 2, pictures),
            new(scenario, "temporal", -0.75, pictures),
        ];

        // The links take turns, and each keeps its best round, so neither the compiler nor a busy spell counts against one.
        double[] ms = [.. links.Select(_ => double.MaxValue)];
        for (int round = 0; round < GoodRounds; round++)
        {
            for (int link = 0; link < (round < GoodRounds - 2 ? 2 : 3); link++)
            {
                ms[link] = Math.Min(ms[link], links[link].MeanMs());
            }
        }

        Console.WriteLine($"The model on {pictures[0].Format}, processor time of both decoders, mean of {pictures.Length - 2} frames");
        Console.WriteLine($"{"Model",-10}{"Es/N0",8}{"ms",9}{"Ratio",8}{"Mstep/s",9}");
        foreach ((Link link, double took) in links.Zip(ms))
        {
            Console.WriteLine(
                $"{link.Model,-10}{link.EsN0Db,8:0.00}{took,9:0.0}{took / ms[0],8:0.00}{link.Steps / took / 1000,9:0.0}"
            );
        }
    }

    private sealed class Link
    {
        private readonly IScheme _scheme;
        private readonly Reception[] _receptions;
        private readonly Picture[] _clean;

        public Link(Scenario scenario, string model, double esN0Db, Picture[] pictures)
        {
            var setup = RunSetup.Of(scenario.With("feedback.model", model).With("channel.esn0-db", $"{esN0Db}"));
            Model = model;
            EsN0Db = esN0Db;
            _scheme = setup.Scheme;
            SourceStream[] sent = [.. pictures.Select((picture, frame) => _scheme.CreateSourceEncoder().Encode(frame, picture))];
            _clean = Array.ConvertAll(sent, _scheme.CreateAuditor().DecodeClean);
            IEnumerable<Transmission> packed = sent.Select(stream => _scheme.CreatePacketizer().Pack(stream, Receiver.Joint));
            _receptions = [.. packed.Select(transmission => setup.CreateMedium().Carry(transmission, new Passage()).Reception)];
        }

        public string Model { get; }

        public double EsN0Db { get; }

        /// <summary>The mean for a frame.</summary>
        public double Steps { get; private set; }

        public double MeanMs()
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            Steps = Enumerable.Range(2, _receptions.Length - 2).Average(Decode);
            return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds / (_receptions.Length - 2);
        }

        private long Decode(int frame)
        {
            using IChannelDecoder channelDecoder = _scheme.CreateChannelDecoder(_receptions[frame]);
            ISourceDecoder sourceDecoder = _scheme.CreateSourceDecoder();
            sourceDecoder.Recall(_scheme.RecallsPictures ? [_clean[frame - 1], _clean[frame - 2]] : []);
            Verdict? verdict = null;
            do
            {
                Estimate estimate = channelDecoder.Advance(verdict);
                sourceDecoder.Absorb(estimate.Body);
                verdict = estimate.Final is null ? new Verdict(estimate.Key, estimate.Iteration, sourceDecoder.Judge()) : null;
            } while (verdict is not null);
            sourceDecoder.Render();
            long steps = sourceDecoder.ModelSteps;
            sourceDecoder.Release();
            return steps;
        }
    }
}
