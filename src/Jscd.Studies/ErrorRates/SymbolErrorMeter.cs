using Jscd.Actors.Measurement;
using Jscd.Channels;
using MathNet.Numerics.Statistics;

namespace Jscd.Studies.ErrorRates;

/// <summary>The symbol errors after one iteration. Their rate is of the symbols that were sent.</summary>
internal sealed record SymbolErrorRate(long DamagedFrames, long Errors, double Rate, double[] RateCi95);

/// <summary>A trial's errors at one signal-to-noise ratio, after its first iteration, its second and so on.</summary>
internal sealed record SymbolErrorPoint(SignalToNoise Snr, long Frames, SymbolErrorRate[] ByIteration);

/// <summary>Sends frames until so many end damaged. They are counted in order, so the threads do not change the result.</summary>
internal sealed class SymbolErrorMeter(DcSymbolTrial trial, int damagedFrames, int maxFrames)
{
    // Fills the widest vectors, and is short enough to stop soon after the last error.
    private const int BatchFrames = 16;

    /// <summary>Asked to stop, it gives the figures so far. Eb/N0 is charged at the trial's own rate.</summary>
    public async Task<SymbolErrorPoint> MeasureAsync(double ebN0Db, ChannelModel model, ulong seed, int threads, CancellationToken stop)
    {
        var settings = new ChannelSettings(model, SignalToNoise.FromEbN0(ebN0Db, trial.Rate), HasStateInformation: true, seed);
        IChannel channel = settings.Create();
        Queue<Task<int[][]>> running = [];
        (List<int[]> frames, int damaged, int next) = ([], 0, 0);
        do
        {
            for (; running.Count < threads && next < maxFrames; next += Math.Min(BatchFrames, maxFrames - next))
            {
                int first = next;
                running.Enqueue(
                    Task.Run(() => trial.Run(channel, seed, first, Math.Min(BatchFrames, maxFrames - first)), CancellationToken.None)
                );
            }

            foreach (int[] errors in (await running.Dequeue().ConfigureAwait(false)).TakeWhile(_ => damaged < damagedFrames))
            {
                frames.Add(errors);
                damaged += Math.Sign(errors[^1]);
            }
        } while (damaged < damagedFrames && frames.Count < maxFrames && !stop.IsCancellationRequested);

        await Task.WhenAll(running).ConfigureAwait(false);
        return new SymbolErrorPoint(
            settings.Snr,
            frames.Count,
            [
                .. Enumerable
                    .Range(0, trial.Iterations)
                    .Select(iteration => Summarise([.. frames.Select(errors => errors[iteration])], settings)),
            ]
        );
    }

    private SymbolErrorRate Summarise(int[] errorsByFrame, ChannelSettings channel)
    {
        var shares = new RunningStatistics(errorsByFrame.Select(errors => (double)errors / trial.Symbols));
        (long errors, double symbols) = (errorsByFrame.Sum(count => (long)count), (double)errorsByFrame.Length * trial.Symbols);

        // With no error seen, a failed frame is taken to lose a symbol for each bit that the bare channel would get wrong.
        double worstShare = Math.Min(1, channel.RawErrorRate * trial.CodedBits / trial.Symbols);
        double[] interval = Confidence.Bursty(shares, symbols, errorsByFrame.Length, worstShare);
        return new SymbolErrorRate(errorsByFrame.Count(count => count > 0), errors, errors / symbols, interval);
    }
}
