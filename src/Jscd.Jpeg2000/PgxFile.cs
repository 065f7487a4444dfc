using System.Text;
using Jscd.Core;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000;

/// <summary>Writes components with their own sizes, depths and signs, in the format of the conformance files.</summary>
internal static class PgxFile
{
    private const string Extension = ".pgx";

    public static bool IsNamed(string path) => path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);

    /// <summary><c>x.pgx</c> becomes <c>x_0.pgx</c>, <c>x_1.pgx</c> and so on.</summary>
    public static void Write(SamplePlane[] planes, string path)
    {
        for (int component = 0; component < planes.Length; component++)
        {
            OutputFile.Write($"{path[..^Extension.Length]}_{component}{path[^Extension.Length..]}", Encode(planes[component]));
        }
    }

    private static byte[] Encode(SamplePlane plane)
    {
        string header = $"PG ML {(plane.Format.IsSigned ? '-' : '+')} {plane.Format.BitDepth} {plane.Area.Width} {plane.Area.Height}\n";
        int sampleBytes = plane.Format.BitDepth switch
        {
            <= 8 => 1,
            <= 16 => 2,
            _ => 4,
        };
        byte[] file = new byte[header.Length + (sampleBytes * plane.Samples.Length)];
        for (int i = 0, next = Encoding.ASCII.GetBytes(header, file); i < plane.Samples.Length; i++)
        {
            for (int sample = plane[i], place = sampleBytes - 1; place >= 0; place--)
            {
                file[next++] = (byte)(sample >> (8 * place));
            }
        }

        return file;
    }
}
