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
    double MbitS,
    string Modulation,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Fading
)
{
    /// <summary>The code that nr-auto chose, if it did.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Code { get; init; }
}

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
        var bitShares = new Series();
        var failures = new Series();
        RunningStatistics shares = bitShares.Statistics;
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
                bitShares.Add((double)errors / trial.InformationBits);
                failures.Add(Math.Sign(errors));
                (damagedFrames, bitErrors) = (damagedFrames + Math.Sign(errors), bitErrors + errors);
            }

            report(Math.Max((double)damagedFrames / frameErrors, (double)shares.Count / maxFrames));
        }

        await Task.WhenAll(running).ConfigureAwait(false);
        double bits = (double)shares.Count * trial.InformationBits;
        double units = trial is UncodedTrial && !settings.FadesSlowly ? bits : shares.Count;
        double? fades = FadesIn(shares.Count, settings);
        return new ErrorRatePoint(
            settings.Snr.EbN0Db,
            settings.Snr.EsN0Db,
            shares.Count,
            damagedFrames,
            bitErrors,
            (double)damagedFrames / shares.Count,
            Tied(failures, shares.Count, fades, worstShare: 1) ?? Confidence.Binomial(damagedFrames, shares.Count),
            bitErrors / bits,
            Tied(bitShares, bits, fades, settings.RawErrorRate) ?? Confidence.Bursty(shares, bits, units, settings.RawErrorRate),
            timedFrames * trial.InformationBits / busy.TotalSeconds / 1e6,
            settings.Modulation.Name,
            settings.DescribeFading()
        );
    }

    // The interval where fades run on from frame to frame, and otherwise null.
    private static double[]? Tied(Series shares, double trials, double? fades, double worstShare)
    {
        if (fades is null)
        {
            return null;
        }

        double[] seen = Confidence.Bursty(shares.Statistics, trials, shares.Statistics.Count, worstShare, shares.Correlated().HalfWidth);
        return Confidence.AcrossFades(seen, shares.Statistics, fades.Value, worstShare);
    }

    private double? FadesIn(long frames, ChannelSettings settings)
    {
        double symbols = frames * trial.InformationBits / trial.Rate / settings.Modulation.Bits;
        return 1 + (1000 * symbols / settings.Coherence.SymbolRateHz / settings.FadeMs);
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
