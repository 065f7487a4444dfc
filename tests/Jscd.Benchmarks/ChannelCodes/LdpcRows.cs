using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Simd;
using Jscd.Studies.ErrorRates;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>A (4096, 3072) code in its waterfall, where words take very different numbers of iterations.</summary>
internal sealed class LdpcRows
{
    private const double EbN0Db = 2.6;
    private const int MaxIterations = 60;
    private const float MinSumScale = 0.75f;
    private const int Frames = 2048;
    private const int BaselineFrames = 128;
    private const string SharedCode = "../shared/codes/REGULAR_3072_4096.alist";
    private const string OwnCode = "regular-4096";

    private readonly string _name = File.Exists(SharedCode) ? SharedCode : OwnCode;
    private readonly LdpcCode _code;
    private readonly string _alist = SharedCode;

    public LdpcRows(string folder)
    {
        _code = CodeCatalog.Get(_name);
        if (_name == OwnCode)
        {
            File.WriteAllLines(_alist = Path.Combine(folder, "code.alist"), AlistLines(_code.Matrix));
        }
    }

    public string Conditions => $"{Path.GetFileName(_name)} at {EbN0Db} dB, at most {MaxIterations} iterations";

    public void Print(Aff3ct? aff3ct, ItPlusPlus? baseline)
    {
        string[] work = ["--dec-h-path", _alist, .. $"-C LDPC --enc-type LDPC_H -i {MaxIterations}".Split(' ')];
        string[] spaModes = [.. new[] { "--dec-simd INTRA", "--dec-simd INTER", "" }.Select(simd => $"--dec-type BP_FLOODING {simd}")];
        string[] minSumModes =
        [
            "--dec-type BP_HORIZONTAL_LAYERED --dec-simd INTER",
            "--dec-type BP_HORIZONTAL_LAYERED_LEGACY --dec-simd INTER",
            "--dec-type BP_HORIZONTAL_LAYERED",
        ];
        Action<float[], byte[]>? decode = baseline?.SumProduct(_code.Matrix, MaxIterations);
        Contender? slow = decode is null ? null : new("IT++, decoding alone", round => Receive(BaselineFrames, round).Time(decode));
        Contender? Peer(string rule, string[] modes, bool isWholeChain) =>
            aff3ct?.Best([.. work, .. rule.Split(' ')], modes, EbN0Db, Frames, isWholeChain);
        void Row(string name, Func<int, Tally> ours, Contender? peer, Contender? otherwise, int goal) =>
            Comparison.Print(name, _code.InformationBits, ours, peer ?? otherwise, peer is null ? null : goal);

        var spa = new DecoderPool(_code.Matrix);
        var minSum = new DecoderPool(_code.Matrix, new DecoderOptions(CheckRule.MinSum, Schedule.Layered, MinSumScale));
        var trial = new LdpcTrial(_code, default, MaxIterations);
        Row("Flooding SPA", round => Decode(spa, round), Peer("--dec-implem SPA", spaModes, false), slow, 3);
        Contender? normalised = Peer($"--dec-implem NMS --dec-norm {MinSumScale}", minSumModes, false);
        Row("Layered min-sum", round => Decode(minSum, round), normalised, null, 2);
        Row("Whole chain with SPA", round => RunChain(trial, round), Peer("--dec-implem SPA", spaModes, true), slow, 4);
    }

    private static IEnumerable<string> AlistLines(ParityCheckMatrix matrix)
    {
        int[][] rows = matrix.ToRows();
        ILookup<int, int> checksOf = rows.SelectMany((bits, check) => bits.Select(bit => (bit, check)))
            .ToLookup(one => one.bit, one => one.check);
        int[][] columns = [.. Enumerable.Range(0, matrix.Bits).Select(bit => checksOf[bit].ToArray())];
        static IEnumerable<string> Padded(int[][] lists, int width) =>
            lists.Select(list => string.Join(' ', list.Select(index => index + 1).Concat(new int[width - list.Length])));
        int columnWeight = columns.Max(column => column.Length);
        return
        [
            $"{matrix.Bits} {matrix.Checks}",
            $"{columnWeight} {matrix.MaxCheckWeight}",
            string.Join(' ', columns.Select(column => column.Length)),
            string.Join(' ', rows.Select(row => row.Length)),
            .. Padded(columns, columnWeight),
            .. Padded(rows, matrix.MaxCheckWeight),
        ];
    }

    // In the batches that jscd ber uses, since lanes fall idle at the end of each.
    private static Tally RunChain(LdpcTrial trial, int round)
    {
        var channel = new AwgnChannel(SignalToNoise.FromEbN0(EbN0Db, trial.Rate), (ulong)round);
        int[] bitErrors = new int[Frames];
        return Tally.Of(Frames, () =>
        {
            for (int first = 0, batch = ErrorRateMeter.BatchFrames(trial); first < Frames; first += batch)
            {
                trial.Run(channel, (ulong)round, first, bitErrors.AsSpan(first, Math.Min(batch, Frames - first)));
            }

            return bitErrors.Count(errors => errors > 0);
        });
    }

    private static int DecodeAll(IWordDecoder decoder, NoisyFrames frames)
    {
        int?[] frameInLane = new int?[(int)Processor.WidestVectors / (8 * sizeof(float))];
        int wrong = 0;
        for (int started = 0, finished = 0; finished < frames.Count; decoder.Iterate())
        {
            for (int lane = 0; lane < frameInLane.Length; lane++)
            {
                if (frameInLane[lane] is { } frame && (!decoder.IsActive(lane) || decoder.IterationsOf(lane) == MaxIterations))
                {
                    wrong += decoder.BitsOf(lane).StartsWith(frames.Sent[frame]) ? 0 : 1;
                    (frameInLane[lane], finished) = (null, finished + 1);
                }

                if (frameInLane[lane] is null && started < frames.Count)
                {
                    decoder.Start(lane, frames.Llrs[started]);
                    frameInLane[lane] = started++;
                }
            }
        }

        return wrong;
    }

    private Tally Decode(DecoderPool pool, int round)
    {
        NoisyFrames frames = Receive(Frames, round);
        using IWordDecoder decoder = pool.Rent();
        return Tally.Of(Frames, () => DecodeAll(decoder, frames));
    }

    private NoisyFrames Receive(int frames, int round) => NoisyFrames.Make(frames, _code.InformationBits, EbN0Db, round, word =>
        {
            Array.Resize(ref word, _code.Length);
            _code.Encode(word);
            return word;
        });
}
