using System.Diagnostics;
using Jscd.Actors;
using Jscd.Imaging;
using Jscd.Jpeg2000.Codestream;
using Jscd.Scenarios;
using Jscd.Schemes;
using Jscd.Schemes.Messages;

namespace Jscd.Benchmarks;

/// <summary>
/// The time that guessing adds to a frame of the scenario bahmani-2008, against OpenJPEG's decode of the same codestream.
/// </summary>
internal static class GuessBenchmark
{
    private const int Frames = 30;

    public static void Run(Picture picture)
    {
        Console.WriteLine($"Guessing in bahmani-2008, mean of {Frames} frames");
        Console.WriteLine($"{"Codeblock",-12}{"Extra ms",10}{"OpenJPEG ms",13}{"Ratio",8}{"Joint dB",10}");
        foreach (int codeblock in (int[])[16, 32, 64])
        {
            var setup = RunSetup.Of(Scenario.LoadBuiltIn("bahmani-2008").With("source.codeblock", $"{codeblock}"));
            SourceStream sent = setup.Scheme.CreateSourceEncoder().Encode(0, picture);
            (double Ms, double PsnrDb) Mean(Receiver receiver)
            {
                // The first round warms the compiler up.
                (double Ms, Picture Shown)[] frames = [];
                for (int round = 0; round < 2; round++)
                {
                    frames = [.. Enumerable.Range(0, Frames).Select(frame => Decode(setup, sent with { Frame = frame }, receiver))];
                }

                return (frames.Average(frame => frame.Ms), frames.Average(frame => PictureQuality.PsnrDb(picture, frame.Shown)));
            }

            (double jointMs, double psnrDb) = Mean(Receiver.Joint);
            double extraMs = jointMs - Mean(Receiver.Separate).Ms;
            double? peerMs = OpenJpeg.DecodeMs(new SplitCodestream(sent.Headers, sent.Data).Join());
            Console.WriteLine(
                $"{codeblock,-12}{extraMs,10:0.0}{peerMs?.ToString("0.0", null) ?? "absent",13}{extraMs / peerMs,8:0.0}{psnrDb,10:0.00}"
            );
        }
    }

    private static (double Ms, Picture Shown) Decode(RunSetup setup, SourceStream sent, Receiver receiver)
    {
        Reception reception = setup.CreateMedium().Carry(setup.Scheme.CreatePacketizer().Pack(sent, receiver), new Passage()).Reception;
        long start = Stopwatch.GetTimestamp();
        using IChannelDecoder channelDecoder = setup.Scheme.CreateChannelDecoder(reception);
        ISourceDecoder sourceDecoder = setup.Scheme.CreateSourceDecoder();
        Verdict? verdict = null;
        do
        {
            Estimate estimate = channelDecoder.Advance(verdict);
            sourceDecoder.Absorb(estimate.Body);
            verdict = estimate.Final is null ? new Verdict(estimate.Key, estimate.Iteration, sourceDecoder.Judge()) : null;
        } while (verdict is not null);
        Picture shown = sourceDecoder.Render()!.Picture;
        return (Stopwatch.GetElapsedTime(start).TotalMilliseconds, shown);
    }
}
