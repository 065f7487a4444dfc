using System.Runtime.InteropServices;
using Jscd.Benchmarks;
using Jscd.Fec.Simd;

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, vectors of up to {(int)Processor.WidestVectors} bits, one thread"
);
SumProductBenchmark.Run();
