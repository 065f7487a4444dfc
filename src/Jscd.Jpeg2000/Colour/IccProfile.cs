using System.Text;
using Jscd.Core;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Transform;

namespace Jscd.Jpeg2000.Colour;

/// <summary>The two kinds of ICC profile that JP2 allows (I.3.2): a curve for grey, or three curves and a matrix.</summary>
internal sealed class IccProfile
{
    private const int ConnectionSpaceOffset = 20;
    private const int TagTableOffset = 128;

    // From XYZ under D50, the profiles' common ground, to linear sRGB.
    private static readonly double[][] SrgbFromXyz =
    [
        [3.1338561, -1.6168667, -0.4906146],
        [-0.9787684, 1.9161415, 0.0334540],
        [0.0719453, -0.2289914, 1.4052427],
    ];

    private readonly Func<double, double>[] _curves;
    private readonly double[][] _toSrgb;

    private IccProfile(Func<double, double>[] curves, double[][] toSrgb) => (_curves, _toSrgb) = (curves, toSrgb);

    public int Channels => _curves.Length;

    /// <summary>False if it would flatten the picture: a curve is level or not a number, or the matrix is singular or far from white.</summary>
    public bool IsSensible =>
        Array.TrueForAll(_curves, curve => Math.Abs(curve(1) - curve(0)) is > 0.1 and < 100 && curve(0.5) is > 0.001 and < 0.99)
        && Array.TrueForAll(_toSrgb, row => row.Sum() is > 0.25 and < 4)
        && (Channels == 1 || Math.Abs(Determinant(_toSrgb)) > 0.01);

    public static bool IsForInks(ReadOnlySpan<byte> profile) =>
        profile.Length > ConnectionSpaceOffset && profile[(ConnectionSpaceOffset - 4)..].StartsWith("CMYK"u8);

    /// <summary>From XYZ under D50.</summary>
    public static (double Red, double Green, double Blue) SrgbOf(double x, double y, double z)
    {
        double Channel(double[] row) => SrgbCurve(Math.Clamp((row[0] * x) + (row[1] * y) + (row[2] * z), 0, 1));
        return (Channel(SrgbFromXyz[0]), Channel(SrgbFromXyz[1]), Channel(SrgbFromXyz[2]));
    }

    /// <returns>Null for a profile that is damaged, or of another kind.</returns>
    public static IccProfile? TryRead(ReadOnlyMemory<byte> profile)
    {
        try
        {
            var header = new ByteReader(profile) { Position = ConnectionSpaceOffset - 4 };
            return (Name(header), Name(header)) switch
            {
                ("GRAY", "XYZ ") => new IccProfile(
                    [Curve(Tag(profile, "kTRC"))],
                    [
                        [1],
                    ]
                ),
                ("RGB ", "XYZ ") => new IccProfile([.. "rgb".Select(colour => Curve(Tag(profile, $"{colour}TRC")))], Matrix(profile)),
                _ => null,
            };
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Converts planes that have one size and one depth.</summary>
    public SamplePlane[] ToSrgb(SamplePlane[] planes)
    {
        double most = planes[0].MaxValue;
        double[][] linear =
        [
            .. _curves.Select(curve => Enumerable.Range(0, (int)most + 1).Select(sample => curve(sample / most)).ToArray()),
        ];
        SamplePlane[] result = Array.ConvertAll(planes, plane => plane.Blank());
        for (int channel = 0; channel < result.Length; channel++)
        {
            for (int i = 0; i < result[channel].Samples.Length; i++)
            {
                double light = 0;
                for (int from = 0; from < planes.Length; from++)
                {
                    light += _toSrgb[channel][from] * linear[from][planes[from].Samples[i]];
                }

                result[channel].Samples[i] = (ushort)Math.Round(most * SrgbCurve(Math.Clamp(light, 0, 1)));
            }
        }

        return result;
    }

    private static double SrgbCurve(double light) => light <= 0.0031308 ? 12.92 * light : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055;

    private static double Determinant(double[][] m) =>
        Enumerable.Range(0, 3).Sum(i => m[0][i] * ((m[1][(i + 1) % 3] * m[2][(i + 2) % 3]) - (m[1][(i + 2) % 3] * m[2][(i + 1) % 3])));

    private static string Name(ByteReader fields) => Encoding.Latin1.GetString(fields.Take(4).Span);

    private static double Fixed(ByteReader fields) => (int)fields.UInt32() / 65536.0;

    // A tag's data starts with its type and four spare bytes.
    private static (string Type, ByteReader Fields) Tag(ReadOnlyMemory<byte> profile, string name)
    {
        var table = new ByteReader(profile) { Position = TagTableOffset };
        for (long left = table.UInt32(); left > 0; left--)
        {
            (string found, long offset, _) = (Name(table), table.UInt32(), table.UInt32());
            if (found == name)
            {
                var fields = new ByteReader(profile) { Position = (int)Math.Min(offset, profile.Length) };
                (string type, _) = (Name(fields), fields.UInt32());
                return (type, fields);
            }
        }

        throw new InvalidInputException($"the profile has no {name} tag");
    }

    private static double[][] Matrix(ReadOnlyMemory<byte> profile)
    {
        double[][] primaries =
        [
            .. "rgb".Select(colour => Tag(profile, $"{colour}XYZ").Fields).Select(xyz => new[] { Fixed(xyz), Fixed(xyz), Fixed(xyz) }),
        ];
        return [.. SrgbFromXyz.Select(row => primaries.Select(xyz => row.Zip(xyz, (weight, part) => weight * part).Sum()).ToArray())];
    }

    private static Func<double, double> Curve((string Type, ByteReader Fields) tag) =>
        tag.Type switch
        {
            "curv" => Sampled(tag.Fields),
            "para" => Parametric(tag.Fields),
            _ => throw new InvalidInputException("a curve is of an unknown type"),
        };

    private static Func<double, double> Sampled(ByteReader fields)
    {
        int[] points = [.. Enumerable.Range(0, (int)Math.Min(fields.UInt32(), fields.Remaining / 2)).Select(_ => fields.UInt16())];
        double Between(double place) => double.Lerp(points[(int)place], points[Math.Min((int)place + 1, points.Length - 1)], place % 1);
        return points switch
        {
            [] => x => x,
            [int gamma] => x => Math.Pow(x, gamma / 256.0),
            _ => x => Between(x * (points.Length - 1)) / ushort.MaxValue,
        };
    }

    // The letters are those of the ICC's table of parametric curves.
    private static Func<double, double> Parametric(ByteReader fields)
    {
        (int kind, _) = (fields.UInt16(), fields.UInt16());
        double Next(int fromKind, double otherwise) => kind >= fromKind ? Fixed(fields) : otherwise;
        (double g, double a, double b, double c) = (Fixed(fields), Next(1, 1), Next(1, 0), Next(2, 0));
        (double d, double e, double f) = (Next(3, 0), Next(4, 0), Next(4, 0));
        double Power(double x) => Math.Pow(Math.Max(0, (a * x) + b), g);
        return kind <= 2 ? x => Power(x) + c : x => x >= d ? Power(x) + e : (c * x) + f;
    }
}
