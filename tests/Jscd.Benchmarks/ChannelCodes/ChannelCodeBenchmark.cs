namespace Jscd.Benchmarks.ChannelCodes;

/// <summary>The channel codes against AFF3CT, or else IT++, and against ISA-L and libfec.</summary>
internal static class ChannelCodeBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("jscd-benchmark-");
        try
        {
            var aff3ct = Aff3ct.Find();
            ItPlusPlus? baseline = aff3ct is null ? ItPlusPlus.Compile(folder.FullName) : null;
            if (aff3ct is null)
            {
                Console.WriteLine($"AFF3CT is absent: set {Aff3ct.Variable} to its executable. The goals are against it.");
                Console.WriteLine(
                    baseline is null
                        ? "IT++ is absent too: it needs g++ and libitpp-dev."
                        : "IT++ is the baseline in its place. AFF3CT's SPA is about 20 times as fast as IT++'s."
                );
            }

            var ldpc = new LdpcRows(folder.FullName);
            Console.WriteLine($"LDPC: {ldpc.Conditions}. BCJR: {BcjrRows.Conditions}.");
            Console.WriteLine($"Reed-Solomon: {ReedSolomonRows.Conditions}.");
            Comparison.PrintHeader();
            ldpc.Print(aff3ct, baseline);
            BcjrRows.Print(aff3ct, baseline);
            ReedSolomonRows.Print();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
