using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Jscd.Fec.Ldpc;

namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>IT++'s decoders in this process. It is C++, so a few lines with C linkage are compiled on demand.</summary>
internal sealed class ItPlusPlus(nint library)
{
    private const string Shim = """
        #include <itpp/comm/ldpc.h>
        #include <itpp/comm/rec_syst_conv_code.h>
        using namespace itpp;

        extern "C" void* make_spa(int bits, int checks, const int* first_edge, const int* edge_bits, int iterations) {
            LDPC_Parity matrix(checks, bits);
            for (int check = 0; check < checks; check++)
                for (int edge = first_edge[check]; edge < first_edge[check + 1]; edge++) matrix.set(check, edge_bits[edge], 1);
            auto code = new LDPC_Code(&matrix, nullptr, false);
            code->set_exit_conditions(iterations);
            return code;
        }

        extern "C" void decode_spa(LDPC_Code* code, const float* llrs, int symbols, unsigned char* decided, int bits) {
            vec heard(symbols);
            for (int i = 0; i < symbols; i++) heard[i] = llrs[i];
            QLLRvec posteriors;
            code->bp_decode(code->get_llrcalc().to_qllr(heard), posteriors);
            for (int i = 0; i < bits; i++) decided[i] = posteriors[i] < 0;
        }

        extern "C" void* make_map(int feedback, int forward, int memory) {
            auto code = new Rec_Syst_Conv_Code;
            ivec polynomials(2);
            polynomials[0] = feedback;
            polynomials[1] = forward;
            code->set_generator_polynomials(polynomials, memory + 1);
            code->set_scaling_factor(1);
            return code;
        }

        extern "C" void decode_map(Rec_Syst_Conv_Code* code, const float* llrs, int symbols, unsigned char* decided, int bits) {
            vec inputs(symbols / 2), parities(symbols / 2), extrinsic;
            for (int i = 0; i < symbols / 2; i++) inputs[i] = llrs[2 * i], parities[i] = llrs[2 * i + 1];
            code->log_decode_n2(inputs, parities, zeros(symbols / 2), extrinsic, true, "LOGMAP");
            for (int i = 0; i < bits; i++) decided[i] = inputs[i] + extrinsic[i] < 0;
        }
        """;

    private delegate nint MakeSumProduct(int bits, int checks, int[] firstEdge, int[] edgeBits, int iterations);

    private delegate nint MakeLogMap(int feedback, int forward, int memory);

    private delegate void Decode(nint code, float[] llrs, int symbols, [Out] byte[] decided, int bits);

    /// <summary>Null without g++ or without IT++.</summary>
    public static ItPlusPlus? Compile(string folder)
    {
        (string source, string binary) = (Path.Combine(folder, "shim.cpp"), Path.Combine(folder, "shim.so"));
        File.WriteAllText(source, Shim);
        try
        {
            string[] arguments = ["-O2", "-shared", "-fPIC", source, "-o", binary, "-litpp"];
            using Process compiler = Process.Start(new ProcessStartInfo("g++", arguments) { RedirectStandardError = true })!;
            compiler.StandardError.ReadToEnd();
            compiler.WaitForExit();
            return compiler.ExitCode == 0 && NativeLibrary.TryLoad(binary, out nint library) ? new ItPlusPlus(library) : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public Action<float[], byte[]> SumProduct(ParityCheckMatrix matrix, int limit) =>
        Decoder("decode_spa", Export<MakeSumProduct>("make_spa")(matrix.Bits, matrix.Checks, matrix.FirstEdge, matrix.EdgeBits, limit));

    public Action<float[], byte[]> LogMap(int feedback, int forward, int memory) =>
        Decoder("decode_map", Export<MakeLogMap>("make_map")(feedback, forward, memory));

    private Action<float[], byte[]> Decoder(string name, nint code)
    {
        Decode decode = Export<Decode>(name);
        return (llrs, decided) => decode(code, llrs, llrs.Length, decided, decided.Length);
    }

    private T Export<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
}
