using Jscd.Actors;
using Jscd.Channels;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Scenarios.Modes;
using Jscd.Scenarios.Schemes;
using Jscd.Studies.ErrorRates;

namespace Jscd.Studies.Modes;

/// <summary>Measures one mode's waterfall on awgn, with the default decoder and no feedback. The result depends on the mode alone.</summary>
internal sealed class ModeMeter(Mode mode, CancellationToken stop)
{
    private const double StepDb = 0.05;

    // Every waterfall is within so many steps of Shannon's limit.
    private const int StepsSearched = 128;
    private const int WordsInSearch = 16;
    private const int EnoughWrong = 16;
    private const int MostWords = 448;
    private const double LastErrorRate = 0.012;

    // Away from the seeds that users take, so that their runs test the table.
    private const ulong FirstSeed = 38_212_000;

    private readonly LdpcTrial _trial = new(
        CodeCatalog.Get(mode.Code).ForBitsPerSymbol(mode.Modulation.Bits),
        LdpcSetup.DecoderOf(Scenario.Default),
        Scenario.Default.Get(LdpcKeys.MaxIterations)
    );
    private ulong _seed = FirstSeed + (ulong)(mode.Size.SentBits * mode.Modulation.Bits);

    public MeasuredMode Measure()
    {
        List<WordCount> counts = [];
        for (int step = StepWhereHalfFail(); counts is not [_, _, .., var last] || last.Wrong > LastErrorRate * last.Words; step++)
        {
            counts.Add(Count(step, MostWords));
        }

        var waterfall = new Waterfall(counts);
        Threshold[] thresholds = [.. MeasuredMode.ErrorRates.Select(waterfall.At)];
        return new MeasuredMode(mode, thresholds, counts.Sum(count => count.Words), counts.Sum(count => count.Wrong));
    }

    private int StepWhereHalfFail()
    {
        int failing = (int)Math.Floor(10 * Math.Log10(Math.Pow(2, mode.BitsPerSymbol) - 1) / StepDb);
        for (int stride = StepsSearched / 2; stride > 0; stride /= 2)
        {
            failing += 2 * Count(failing + stride, WordsInSearch).Wrong >= WordsInSearch ? stride : 0;
        }

        return failing;
    }

    // The fit takes the counts to be independent, so each has noise of its own.
    private WordCount Count(int step, int mostWords)
    {
        var snr = SignalToNoise.FromEsN0(step * StepDb, mode.BitsPerSymbol);
        var channel = new ChannelSettings(ChannelModel.Awgn, snr, HasStateInformation: true, ++_seed) { Modulation = mode.Modulation };
        (int words, int wrong) = _trial.CountWordErrors(channel.Create(), _seed, EnoughWrong, mostWords, stop);
        return new WordCount(snr.EsN0Db, words, wrong);
    }
}
