using System.Diagnostics;
using System.Text.Json.Serialization;
using Jscd.Actors.Measurement;
using Jscd.Channels;
using MathNet.Numerics.Statistics;

namespace Jscd.Studies.ErrorRates;

/// <summary>One entry of <c>jscd ber --json</c>. Errors are counted in the information bits.</summary>
internal sealed record ErrorRatePoint(
    [property: JsonPropertyName("ebn0_db")] double EbN0Db,
    [property: JsonPropertyName("esn0_db")] double EsN0Db,
    long Frames,
    long FrameErrors,
    long BitErrors,
    double Fer,
    [property: JsonPropertyName("fer_ci95")] double[] FerCi95,
    double Ber,
    [property: JsonPropertyName("ber_ci95")] double[] BerCi95,
    double MbitS
);

/// <summary>Runs batches of frames on all cores, and counts them in order, so the result does not depend on the number of cores.</summary>
internal sealed class ErrorRateMeter(ICodeTrial trial, int frameErrors, int maxFrames)
{
    // Long enough that lanes are seldom idle at a batch's end, and short enough to stop soon after the last error.
    private const int BatchBits = 1 << 21;

    public static int BatchFrames(ICodeTrial trial) => Math.Clamp(BatchBits / trial.InformationBits, 16, 4096);

    /// <summary>Asked to stop, it gives the figures so far.</summary>
    public async Task<ErrorRatePoint> MeasureAsync(ChannelSettings settings, int threads, Action<double> report, CancellationToken stop)
    {
        IChannel channel = settings.Create();
        int batchFrames = BatchFrames(trial);
        Queue<Task<(int[] BitErrors, TimeSpan Busy)>> running = [];
        var shares = new RunningStatistics();
        (long damagedFrames, long bitErrors, long timedFrames, TimeSpan busy) = (0, 0, 0, TimeSpan.Zero);
        for (
            int next = 0;
            shares.Count == 0 || (damagedFrames < frameErrors && shares.Count < maxFrames && !stop.IsCancellationRequested);

        )
        {
            for (; running.Count < threads && next < maxFrames; next += batchFrames)
            {
                running.Enqueue(StartBatch(channel, settings.Seed, next, Math.Min(batchFrames, maxFrames - next)));
            }

            (int[] batch, TimeSpan time) = await running.Dequeue().ConfigureAwait(false);
            (timedFrames, busy) = (timedFrames + batch.Length, busy + time);
            foreach (int errors in batch.TakeWhile(_ => damagedFrames < frameErrors))
            {
                shares.Push((double)errors / trial.InformationBits);
                (damagedFrames, bitErrors) = (damagedFrames + Math.Sign(errors), bitErrors + errors);
            }

            report(Math.Max((double)damagedFrames / frameErrors, (double)shares.Count / maxFrames));
        }

        await Task.WhenAll(running).ConfigureAwait(false);
        double bits = (double)shares.Count * trial.InformationBits;
        return new ErrorRatePoint(
            settings.Snr.EbN0Db,
            settings.Snr.EsN0Db,
            shares.Count,
            damagedFrames,
            bitErrors,
            (double)damagedFrames / shares.Count,
            Confidence.Binomial(damagedFrames, shares.Count),
            bitErrors / bits,
            Confidence.Bursty(shares, bits, trial is UncodedTrial ? bits : shares.Count, settings.RawErrorRate),
            timedFrames * trial.InformationBits / busy.TotalSeconds / 1e6
        );
    }

    private Task<(int[], TimeSpan)> StartBatch(IChannel channel, ulong seed, int firstFrame, int frames) =>
        Task.Run(() =>
        {
            int[] bitErrors = new int[frames];
            long start = Stopwatch.GetTimestamp();
            trial.Run(channel, seed, firstFrame, bitErrors);
            return (bitErrors, Stopwatch.GetElapsedTime(start));
        });
}
