using System.Runtime.CompilerServices;
using Jscd.Fec.Convolutional;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>Exact BCJR on terminated blocks, from the channel's LLRs to decisions.</summary>
internal static class BcjrRows
{
    private const int BlockBits = 1024;
    private const double EbN0Db = 4;
    private const int Frames = 4096;
    private const int SlowFrames = 512;

    public static string Conditions => $"blocks of {BlockBits} bits at {EbN0Db} dB";

    public static void Print(Aff3ct? aff3ct, ItPlusPlus? baseline)
    {
        // AFF3CT has vector decoders for the 8-state code only.
        string[] modes =
        [
            .. from simd in new[] { "--dec-simd INTER", "--dec-simd INTRA", "" }
            from kind in new[] { "STD", "FAST", "VERY_FAST" }
            where !(simd.EndsWith("INTRA", StringComparison.Ordinal) && kind == "VERY_FAST")
            select $"--dec-implem {kind} {simd}",
        ];
        Print("13", "15", aff3ct?.Best(Work("13", "15"), modes, EbN0Db, Frames, isWholeChain: false), baseline, 2);
        Print("23", "33", aff3ct?.Best(Work("23", "33"), ["--dec-implem GENERIC"], EbN0Db, SlowFrames, isWholeChain: false), baseline, 10);
    }

    private static string[] Work(string feedback, string forward) =>
        $"-C RSC -K {BlockBits} --enc-poly {{0{feedback},0{forward}}} --dec-type BCJR --dec-max MAXS".Split(' ');

    private static void Print(string feedback, string forward, Contender? peer, ItPlusPlus? baseline, int goal)
    {
        var code = ConvolutionalCode.Parse($"{feedback},{forward}");
        var decoder = BcjrDecoder.Create(code, BcjrKind.Exact);
        float[] posteriors = new float[BlockBits];
        void Decode(float[] llrs, byte[] decided)
        {
            decoder.Decode(llrs, [], posteriors);
            for (int bit = 0; bit < decided.Length; bit++)
            {
                decided[bit] = Unsafe.BitCast<bool, byte>(posteriors[bit] < 0);
            }
        }

        Action<float[], byte[]>? decode = baseline?.LogMap(Convert.ToInt32(feedback, 8), Convert.ToInt32(forward, 8), code.Memory);
        Contender? slow = decode is null ? null : new("IT++ log-MAP", round => Receive(code, SlowFrames, round).Time(decode));
        string name = $"Exact BCJR, {code.States} states";
        Comparison.Print(name, BlockBits, round => Receive(code, Frames, round).Time(Decode), peer ?? slow, peer is null ? null : goal);
    }

    private static NoisyFrames Receive(ConvolutionalCode code, int frames, int round) =>
        NoisyFrames.Make(frames, BlockBits, EbN0Db, round, bits =>
        {
            byte[] symbols = new byte[code.SymbolsFor(BlockBits)];
            code.Encode(bits, symbols);
            return symbols;
        });
}
