using Jscd.Channels.Modems;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Studies.ErrorRates;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary><c>min-sum-8bit</c> on NR's longest code at rate 1/2, against AFF3CT in fixed point, near a word error rate of 1e-2.</summary>
/// <remarks>
/// AFF3CT's modes are the fastest that a search of its schedules, rules, quantisers and stopping rules found at that error rate.
/// In 8 bits it has no normalised rule, and its fast schedule limits this code's messages to 3, so it needs a better channel.
/// </remarks>
internal sealed class NrBenchmark
{
    private const string Name = "nr-16896-8448";
    private const int Lifting = 384;
    private const int UnsentBlocks = 2;
    private const int MaxIterations = 20;
    private const int Frames = 1024;
    private const double ErrorRate = 0.01;
    private const double MostLossDb = 0.15;

    // Where each decoder has that error rate.
    private const double OurEbN0Db = 1.15;
    private const double FloatEbN0Db = 1.28;
    private const double PeerEbN0Db = 2.3;
    private const double QamEbN0Db = 3.42;

    // So few iterations bring our error rate up to that on the peer's better channel.
    private const int MaxIterationsAtPeers = 6;

    // A random coset stands in for the encoder. With words of zeros, a posterior of 0 would count as right.
    private const string NoEncoder = "--enc-type COSET -c";
    private const string Layered = "--dec-type BP_HORIZONTAL_LAYERED --dec-simd INTER";
    private const string Bytes = $"-p 8 {Layered} --dec-implem OMS --dec-off 1 --qnt-type CUSTOM --qnt-bits 3 --qnt-range 3.25";
    private const string Vertical =
        "-p 8 --dec-type BP_VERTICAL_LAYERED --dec-simd INTER --dec-implem OMS --dec-off 1 --qnt-bits 4 --qnt-dec 1";
    private const string Shorts = $"-p 16 {Layered} --dec-implem OMS --dec-off 2 --qnt-implem FAST";
    private const string Qam = "--mdm-type QAM --mdm-bps 4";

    private static readonly DecoderOptions InBytes = new(CheckRule.MinSum8Bit, Schedule.Layered, 0.75f);

    private readonly LdpcCode _code = CodeCatalog.Get(Name);

    public static void Run(string folder) => new NrBenchmark().Print(Path.Combine(folder, "nr.qc"));

    private static string[] WithAndWithoutStopping(string mode) => [mode, $"{mode} --dec-no-synd"];

    private void Print(string matrixFile)
    {
        File.WriteAllLines(matrixFile, QuasiCyclicLines());
        var aff3ct = Aff3ct.Find();
        Console.WriteLine(aff3ct is null ? $"AFF3CT is absent: set {Aff3ct.Variable} to its executable." : $"{Name} against AFF3CT.");
        string[] code = ["--dec-h-path", matrixFile, .. $"-C LDPC -K {_code.InformationBits} -N {_code.SentBits}".Split(' ')];
        Contender? Peer(string name, string[] modes, double ebN0Db, int iterations, int frames = Frames, bool isWholeChain = false) =>
            aff3ct?.Best([.. code, "-i", $"{iterations}"], modes, ebN0Db, frames, isWholeChain) is { } best
                ? best with
                {
                    Name = $"AFF3CT {name}, {ebN0Db} dB, {iterations} iterations",
                }
                : null;
        void Row(string name, Func<int, Tally> ours, Contender? peer, double? goal) =>
            Comparison.Print(name, _code.InformationBits, ours, peer, goal);

        var pool = new DecoderPool(_code.Matrix, InBytes);
        var work = new LdpcWork(_code, OurEbN0Db, MaxIterations, Frames);
        LdpcWork atPeers = work with { EbN0Db = PeerEbN0Db, MaxIterations = MaxIterationsAtPeers };
        Contender? bytes = Peer("8-bit, horizontal", WithAndWithoutStopping($"{NoEncoder} {Bytes}"), PeerEbN0Db, iterations: 11);
        Contender? vertical = Peer("8-bit, vertical", [$"{NoEncoder} {Vertical}"], 1.38, MaxIterations, Frames / 4);
        Contender? shorts = Peer("16-bit", WithAndWithoutStopping($"{NoEncoder} {Shorts}"), 1.1, MaxIterations, Frames / 2);
        Comparison.PrintHeader();
        Row($"Decoder, {PeerEbN0Db} dB, {MaxIterationsAtPeers} iterations", round => atPeers.Decode(pool, round), bytes, 1.5);
        foreach (Contender? peer in new[] { bytes, vertical, shorts })
        {
            Row($"Decoder, {OurEbN0Db} dB, {MaxIterations} iterations", round => work.Decode(pool, round), peer, goal: null);
        }

        Modulation qam = Modulation.All.Single(modulation => modulation.Bits == 4);
        var trial = new LdpcTrial(_code.ForBitsPerSymbol(qam.Bits), InBytes, MaxIterations);
        LdpcWork chain = work with { EbN0Db = QamEbN0Db };
        string[] encoded = [$"--enc-type LDPC_QC {Qam} {Shorts} --dec-no-synd"];
        string[] unencoded = WithAndWithoutStopping($"{NoEncoder} {Qam} {Shorts}");
        Tally Chain(int round) => chain.RunChain(trial, qam, round);
        Row($"Whole chain, 16-QAM, {QamEbN0Db} dB", Chain, Peer("16-bit, QC encoder", encoded, QamEbN0Db, MaxIterations, 16, true), 4);
        Row("The same", Chain, Peer("16-bit, no encoder", unencoded, QamEbN0Db, MaxIterations, Frames / 2, true), goal: null);

        double bytesDb = Threshold(InBytes, OurEbN0Db);
        double floatsDb = Threshold(InBytes with { Rule = CheckRule.MinSum }, FloatEbN0Db);
        Console.WriteLine(
            $"A word error rate of {ErrorRate} takes {bytesDb:0.00} dB in 8 bits and {floatsDb:0.00} dB in floats. "
                + $"8 bits lose {bytesDb - floatsDb:0.00} dB, and the goal is at most {MostLossDb}{(bytesDb - floatsDb <= MostLossDb ? "" : "; MISSED")}."
        );
    }

    private double Threshold(DecoderOptions options, double nearDb)
    {
        var trial = new LdpcTrial(_code, options, MaxIterations);
        (double, double) RateAt(double ebN0Db, int frames) =>
            (
                ebN0Db,
                (double)new LdpcWork(_code, ebN0Db, MaxIterations, frames).RunChain(trial, Modulation.Bpsk, round: 1).WrongFrames / frames
            );
        return Crossing.OfRate([RateAt(nearDb - 0.04, 2 * Frames), RateAt(nearDb + 0.03, 6 * Frames)], ErrorRate) ?? double.NaN;
    }

    // Each row of blocks is given by its first check.
    private IEnumerable<string> QuasiCyclicLines()
    {
        (int columns, int rows) = (_code.Length / Lifting, _code.Matrix.Checks / Lifting);
        yield return $"{columns} {rows} {Lifting}\n";
        for (int row = 0; row < rows; row++)
        {
            int[] shifts = [.. Enumerable.Repeat(-1, columns)];
            Array.ForEach([.. _code.Matrix.BitsOf(row * Lifting)], bit => shifts[bit / Lifting] = bit % Lifting);
            yield return string.Join(' ', shifts);
        }

        yield return $"\n{string.Join(' ', Enumerable.Range(0, columns).Select(column => column < UnsentBlocks ? 0 : 1))}";
    }
}
