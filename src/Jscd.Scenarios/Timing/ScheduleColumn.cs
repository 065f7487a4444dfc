using System.Text.RegularExpressions;
using Jscd.Core;

namespace Jscd.Scenarios.Timing;

/// <summary>A schedule's column, whose unit may stand in its heading, in a row below that, or in each cell.</summary>
/// <param name="Name">One of the constants here, or any other heading in lower case.</param>
/// <param name="Unit">That of a number which has none of its own. Empty if none is stated.</param>
internal sealed partial record ScheduleColumn(string Name, string Unit)
{
    public const string Time = "time";
    public const string EbN0 = "ebn0_db";
    public const string Loss = "loss";
    public const string LostPackets = "lost_packets";
    public const string Budget = "source.bpp";
    public const string Code = "ldpc.code";

    public bool IsKnown => Name is Time or EbN0 or Loss or LostPackets or Budget or Code;

    /// <summary>As the manual spells it.</summary>
    public string Label => Name == Time && Unit != "" ? $"{Time}_{Unit}" : Name;

    /// <summary>Takes headings such as <c>time_s</c>, <c>Time (ms)</c>, <c>Eb/N0 [dB]</c> and <c>loss %</c>.</summary>
    public static ScheduleColumn Headed(string heading)
    {
        GroupCollection parts = NameAndUnit().Match(heading.ToLowerInvariant()).Groups;
        string name = parts["name"].Value.Replace('-', '_').Replace(' ', '_');
        ScheduleColumn column = name switch
        {
            "time_s" or "time_ms" => new(Time, name[(Time.Length + 1)..]),
            "ebn0" or "eb/n0" or "eb/n0_db" => new(EbN0, ""),
            _ => new(name, ""),
        };
        return column.With(parts["unit"].Value);
    }

    /// <summary>Whether a cell could be this column's in a row of units.</summary>
    public bool TakesUnit(string cell) => !IsKnown || Tidy(cell) is var unit && (unit == "" || !double.IsNaN(Factor(unit)));

    public ScheduleColumn With(string cell)
    {
        string unit = Tidy(cell);
        if (!IsKnown || unit == "")
        {
            return this;
        }

        bool fits = Unit == "" ? TakesUnit(cell) : Factor(unit) == Factor(Unit);
        return fits ? this with { Unit = unit } : throw new InvalidInputException($"'{cell}' is not the unit of {Label}");
    }

    /// <summary>In milliseconds for a time, and as a fraction for a loss.</summary>
    public double Read(string cell, ValueKind<double> kind)
    {
        // A comma that is left inside a field is a decimal one.
        string text = cell.Replace(',', '.').Replace('\u2212', '-');
        GroupCollection parts = NumberAndUnit().Match(text).Groups;
        string unit = parts["unit"].Success ? parts["unit"].Value.ToLowerInvariant() : Unit;
        string number = parts["unit"].Success && !double.IsNaN(Factor(unit)) ? parts["number"].Value : text;
        if (Name == Time && unit == "")
        {
            throw new InvalidInputException($"the time '{cell}' has no unit; name the column time_s or time_ms");
        }

        return Name == Time ? Factor(unit) * kind.Parse(Label, number) : kind.Parse(Label, Factor(unit) == 0.01 ? $"{number}%" : number);
    }

    private static string Tidy(string unit) => unit.Trim('(', ')', '[', ']', ' ', '-', '\u2013').ToLowerInvariant();

    private double Factor(string unit) =>
        (Name, unit) switch
        {
            (Time, _) => Quantities.MsPerUnit(unit),
            (Loss, "%" or "percent") => 0.01,
            (Loss, "fraction" or "ratio" or "probability" or "1") => 1,
            (EbN0, "db") or (Budget, "bpp" or "bit/px" or "bit/pixel" or "bits/pixel") or (Code, "name") => 1,
            _ => double.NaN,
        };

    [GeneratedRegex(@"^(?<name>.*?)[ _]*(?<unit>\([^()]*\)|\[[^\[\]]*\]|%)?$")]
    private static partial Regex NameAndUnit();

    [GeneratedRegex(@"^(?<number>.*[0-9.])\s*(?<unit>%|[\p{L}/]+)$")]
    private static partial Regex NumberAndUnit();
}
