using Jscd.Channels.Modems;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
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
        string[] code = ["--dec-h-path", _alist, .. $"-C LDPC --enc-type LDPC_H -i {MaxIterations}".Split(' ')];
        string[] spaModes = [.. new[] { "--dec-simd INTRA", "--dec-simd INTER", "" }.Select(simd => $"--dec-type BP_FLOODING {simd}")];
        string[] minSumModes =
        [
            "--dec-type BP_HORIZONTAL_LAYERED --dec-simd INTER",
            "--dec-type BP_HORIZONTAL_LAYERED_LEGACY --dec-simd INTER",
            "--dec-type BP_HORIZONTAL_LAYERED",
        ];
        Action<float[], byte[]>? decode = baseline?.SumProduct(_code.Matrix, MaxIterations);
        var work = new LdpcWork(_code, EbN0Db, MaxIterations, Frames);
        Contender? slow = decode is null
            ? null
            : new("IT++, decoding alone", round => (work with { Frames = BaselineFrames }).Receive(round).Time(decode));
        Contender? Peer(string rule, string[] modes, bool isWholeChain) =>
            aff3ct?.Best([.. code, .. rule.Split(' ')], modes, EbN0Db, Frames, isWholeChain);
        void Row(string name, Func<int, Tally> ours, Contender? peer, Contender? otherwise, int goal) =>
            Comparison.Print(name, _code.InformationBits, ours, peer ?? otherwise, peer is null ? null : goal);

        var spa = new DecoderPool(_code.Matrix);
        var minSum = new DecoderPool(_code.Matrix, new DecoderOptions(CheckRule.MinSum, Schedule.Layered, MinSumScale));
        var trial = new LdpcTrial(_code, default, MaxIterations);
        Row("Flooding SPA", round => work.Decode(spa, round), Peer("--dec-implem SPA", spaModes, false), slow, 3);
        Contender? normalised = Peer($"--dec-implem NMS --dec-norm {MinSumScale}", minSumModes, false);
        Row("Layered min-sum", round => work.Decode(minSum, round), normalised, null, 2);
        Row(
            "Whole chain with SPA",
            round => work.RunChain(trial, Modulation.Bpsk, round),
            Peer("--dec-implem SPA", spaModes, true),
            slow,
            4
        );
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
}
