using System.Globalization;
using Jscd.Core;
using Jscd.Fec.Ldpc.Standards;

namespace Jscd.Scenarios.Modes;

/// <summary>The file that <c>jscd modes --measure</c> writes, of which one is built in.</summary>
internal static class ModeTable
{
    private const string Heading =
        "# From jscd modes --measure: the Es/N0 in dB at each word error rate on awgn, and half the width of its 95% interval.\n"
        + "code,modulation,at_0.1,ci95_0.1,at_0.01,ci95_0.01,at_0.001,ci95_0.001,words,wrong\n";

    private static readonly Lazy<MeasuredMode[]> Shipped = new(() => Parse(Scenarios.BuiltIn.Text("nr-auto.csv"), "nr-auto.csv"));

    public static IReadOnlyList<MeasuredMode> BuiltIn => Shipped.Value;

    public static string Write(IEnumerable<MeasuredMode> modes) =>
        Heading + string.Concat(modes.OrderBy(row => row.Mode.BitsPerSymbol).Select(LineOf));

    public static MeasuredMode[] Parse(string text, string path)
    {
        text = text.ReplaceLineEndings("\n");
        if (!text.StartsWith(Heading, StringComparison.Ordinal))
        {
            throw NotATable(path);
        }

        string[] lines = text[Heading.Length..].Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(lines, line => TryRead(line.Split(',')) ?? throw NotATable(path));
    }

    private static string LineOf(MeasuredMode row)
    {
        IEnumerable<string> thresholds = row.Thresholds.Select(at => FormattableString.Invariant($"{at.EsN0Db:0.000},{at.Ci95Db:0.000}"));
        return $"{row.Mode.Code},{row.Mode.Modulation.Name},{string.Join(',', thresholds)},{row.Words},{row.Wrong}\n";
    }

    private static MeasuredMode? TryRead(string[] fields)
    {
        static double NumberOf(string field) => double.TryParse(field, CultureInfo.InvariantCulture, out double read) ? read : double.NaN;
        double[] numbers = [.. fields.Skip(2).Select(NumberOf)];
        if (
            numbers.Length != (2 * MeasuredMode.ErrorRates.Count) + 2
            || !numbers.All(double.IsFinite)
            || StandardCodes.Find(fields[0]) is not (NrCodes, var size)
            || RadioKeys.Modulation.Kind.TryParse(fields[1]) is not (true, var modulation)
        )
        {
            return null;
        }

        Threshold[] thresholds = [.. numbers[..^2].Chunk(2).Select(pair => new Threshold(pair[0], pair[1]))];
        return new MeasuredMode(new Mode(size, modulation), thresholds, (int)numbers[^2], (int)numbers[^1]);
    }

    private static InvalidInputException NotATable(string path) => new($"'{path}' is not a table of modes; add --force to replace it");
}
