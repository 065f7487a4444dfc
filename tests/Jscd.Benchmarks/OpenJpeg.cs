using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Jscd.Benchmarks;

/// <summary>OpenJPEG's command-line decoder, as a yardstick.</summary>
internal static partial class OpenJpeg
{
    private const int Repeats = 41;

    /// <summary>The mean of the times that it reports itself, which leave out its start-up and its output. Null if it is not installed.</summary>
    public static double? DecodeMs(byte[] codestream)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("jscd-benchmark-");
        try
        {
            string input = Path.Combine(folder.FullName, "in.j2k");
            File.WriteAllBytes(input, codestream);
            return Enumerable.Range(0, Repeats).Average(_ => Decode(input, Path.Combine(folder.FullName, "out.pgm")));
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return null;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double Decode(string input, string output)
    {
        using Process process = Process.Start(new ProcessStartInfo("opj_decompress", ["-i", input, "-o", output]) { RedirectStandardOutput = true })!;
        return double.Parse(ReportedTime().Match(process.StandardOutput.ReadToEnd()).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"decode time: (\d+) ms")]
    private static partial Regex ReportedTime();
}
