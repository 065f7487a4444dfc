using System.Diagnostics;
using Jscd.Channels;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Fec.Ldpc.Decoding;
using Jscd.Fec.Simd;

namespace Jscd.Benchmarks;

/// <summary>The vector decoder against its plain reference, on one frame's worth of the same noisy codewords.</summary>
internal static class SumProductBenchmark
{
    private const int Words = 80;
    private const int MaxIterations = 40;
    private const double EbN0Db = 4.2;
    private const int Repeats = 7;

    private static readonly LdpcCode Code = CodeCatalog.Get("unital-3648");

    public static void Run()
    {
        float[][] llrs = Receive();
        Console.WriteLine(
            $"Flooding SPA, unital-3648, {Words} words at {EbN0Db} dB, at most {MaxIterations} iterations, median of {Repeats} runs"
        );
        Console.WriteLine($"{"Decoder",-16}{"Mbit/s",10}{"Iterations",12}{"Ratio",8}");
        double referenceSeconds = Report("plain reference", () => llrs.Sum(DecodeByReference), null);
        foreach (VectorWidth width in Enum.GetValues<VectorWidth>().Where(width => width <= Processor.WidestVectors))
        {
            var pool = new DecoderPool(Code.Matrix, width: width);
            Report($"{(int)width} bits", () => DecodeInLanes(pool, llrs), referenceSeconds);
        }
    }

    private static float[][] Receive()
    {
        var random = new Random(1);
        var channel = new AwgnChannel(SignalToNoise.FromEbN0(EbN0Db, Code.Rate), seed: 1);
        return
        [
            .. Enumerable
                .Range(0, Words)
                .Select(number =>
                {
                    byte[] word = random.GetItems<byte>([0, 1], Code.Length);
                    float[] llrs = new float[Code.Length];
                    Code.Encode(word);
                    channel.Transmit(number, word, llrs);
                    return llrs;
                }),
        ];
    }

    private static int DecodeByReference(float[] llrs)
    {
        var decoder = new ReferenceDecoder(Code.Matrix, llrs);
        int iterations = 1;
        while (!decoder.Iterate() && iterations < MaxIterations)
        {
            iterations++;
        }

        return iterations;
    }

    private static int DecodeInLanes(DecoderPool pool, float[][] llrs)
    {
        using IWordDecoder decoder = pool.Rent();
        for (int word = 0; word < Words; word++)
        {
            decoder.Start(word, llrs[word]);
        }

        for (int iteration = 0; iteration < MaxIterations && decoder.ActiveWords > 0; iteration++)
        {
            decoder.Iterate();
        }

        return Enumerable.Range(0, Words).Sum(decoder.IterationsOf);
    }

    // The iteration counts show that all decoders did the same work.
    private static double Report(string name, Func<int> decode, double? referenceSeconds)
    {
        int iterations = 0;
        for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 1;)
        {
            iterations = decode();
        }

        double seconds = Enumerable
            .Range(0, Repeats)
            .Select(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                decode();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            })
            .Order()
            .ElementAt(Repeats / 2);
        Console.WriteLine(
            $"{name,-16}{Words * Code.InformationBits / seconds / 1e6,10:0.00}{iterations,12}{(referenceSeconds ?? seconds) / seconds,8:0.0}"
        );
        return seconds;
    }
}
