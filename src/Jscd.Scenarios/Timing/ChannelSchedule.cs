using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using nietras.SeparatedValues;

namespace Jscd.Scenarios.Timing;

/// <summary>Eb/N0, loss, budget or code over time, from a CSV file. Each row holds from its time until the next row's.</summary>
internal sealed partial class ChannelSchedule
{
    private const string Columns = "time_s or time_ms, and one or more of ebn0_db, loss, lost_packets, source.bpp and ldpc.code";

    private static readonly char[] Separators = [',', ';', '\t'];
    private static readonly string[] RemarkNames = ["", "note", "notes", "comment", "comments", "remark", "remarks"];

    private readonly List<double> _timesMs = [];
    private readonly List<Conditions> _conditions = [];

    public ChannelSchedule(string text, string path)
    {
        (int Number, string Text)[] lines = [.. text.Split('\n').Select((line, index) => (index + 1, Comments.Strip(line).Trim(' ')))];
        lines = Array.FindAll(lines, line => line.Text.Any(letter => letter is not (',' or ';' or '\t' or ' ')));

        // Titles come before the headings, and so does the line on which Excel may name its separator.
        int headings = Math.Max(0, Array.FindIndex([.. lines.TakeWhile(line => !IsNumbers(line.Text))], line => IsHeadings(line.Text)));
        char separator = lines is [] ? ',' : SeparatorOf(lines[headings].Text);
        ScheduleColumn[] columns = [];
        string[][] rows = Array.ConvertAll(lines[headings..], line => FieldsOf(line.Text, separator));
        foreach ((int place, string[] fields) in rows.Index())
        {
            try
            {
                if (place == 0)
                {
                    columns = Named(HeadingsWithValues(rows));
                }
                else if (place == 1 && AreUnits(columns, fields))
                {
                    columns = [.. columns.Select((column, at) => column.With(fields.ElementAtOrDefault(at) ?? ""))];
                }
                else
                {
                    Add(columns, fields, separator);
                }
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"{path}:{lines[headings + place].Number}: {error.Message}", error);
            }
        }

        if (_timesMs.Count == 0)
        {
            throw new InvalidInputException($"{path}: a schedule needs a line that names its columns ({Columns}), and at least one row");
        }
    }

    public bool ChangesEbN0 => _conditions[0].EbN0Db is not null;

    public bool ChangesLoss => _conditions[0].Loss is not null;

    public bool CountsLostPackets => _conditions[0].LostPackets is not null;

    /// <summary>Null unless it sets budgets or codes.</summary>
    public Coding? FirstCoding => _conditions[0].Coding;

    /// <summary>Before the first row, the scenario's own values hold.</summary>
    public Conditions At(double timeMs)
    {
        // A frame that is due at a row's very time must not miss it by rounding.
        int found = _timesMs.BinarySearch(timeMs + 1e-6);
        return (found >= 0 ? found : ~found - 1) is >= 0 and var row ? _conditions[row] : Conditions.Unchanged;
    }

    private static string[] FieldsOf(string line, char separator)
    {
        using SepReader reader = new Sep(separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All })
            .FromText(line);
        string[] fields = reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
        return fields[..(Array.FindLastIndex(fields, field => field.Length > 0) + 1)];
    }

    private static char SeparatorOf(string line) => line.FirstOrDefault(Separators.Contains, ',');

    private static bool IsNumbers(string line) =>
        !line.Any(char.IsLetter) && line.Split(Separators).Count(cell => cell.Any(char.IsAsciiDigit)) > 1;

    private static bool IsHeadings(string line) =>
        line.Split(Separators) is var cells && cells.Any(TimeHeading().IsMatch) && cells.Count(cell => cell.Any(char.IsLetter)) > 1;

    // A row of data has a digit in its time, unless that cell is empty or in error. Then its other numbers give it away.
    private static bool AreUnits(ScheduleColumn[] columns, string[] fields) =>
        columns
            .Zip(fields)
            .All(pair =>
                !pair.First.IsKnown
                || (pair.First.Name == ScheduleColumn.Loss && pair.Second is "[1]" or "(1)")
                || (!pair.Second.Any(char.IsAsciiDigit) && !pair.Second.StartsWith('#'))
            );

    // A column that is empty in every row of numbers counts as unnamed, and so is ignored. So does one of remarks, under any heading.
    private static string[] HeadingsWithValues(string[][] rows)
    {
        string[][] values = Array.FindAll(rows[1..], row => row.Any(cell => cell.Any(char.IsAsciiDigit)));
        bool IsIdle(string heading, int at)
        {
            string[] cells = [.. values.Select(row => row.ElementAtOrDefault(at) ?? "").Where(cell => cell.Length > 0)];
            bool areRemarks = !ScheduleColumn.Headed(heading).IsKnown && 2 * cells.Count(CouldBeValue) < cells.Length;
            return values.Length > 0 && (cells is [] || areRemarks);
        }

        return [.. rows[0].Select((heading, at) => IsIdle(heading, at) ? "" : heading)];
    }

    private static bool CouldBeValue(string cell) => NumberWithAnyUnit().IsMatch(cell) || CodeCatalog.IsName(cell.ToLowerInvariant());

    private static ScheduleColumn[] Named(string[] fields)
    {
        ScheduleColumn[] columns = Array.ConvertAll(fields, ScheduleColumn.Headed);
        string[] known = [.. columns.Where(column => column.IsKnown).Select(column => column.Name)];
        string[] others = [.. columns.Select(column => column.Name).Except(known).Except(RemarkNames)];

        // While a column is absent, one of another name may be that column misspelt.
        bool hasAll = known.Intersect([ScheduleColumn.Time, ScheduleColumn.EbN0, ScheduleColumn.Loss]).Count() == 3;
        if (known.Length > 0 && !hasAll && others is [var other, ..])
        {
            throw new InvalidInputException($"'{other}' is not a column; they are {Columns}");
        }

        return known.Length < 2 || !known.Contains(ScheduleColumn.Time) || known.Distinct().Count() < known.Length
            ? throw new InvalidInputException($"a line above the values must name the columns, which are {Columns}")
            : columns;
    }

    // A schedule travels to other nodes as text, so it cannot bring a matrix with it.
    private static string CodeNamed(string name) =>
        CodeCatalog.IsName(name) ? name : throw new InvalidInputException($"'{name}' is not the name of a built-in code");

    [GeneratedRegex(@"^[-+\u2212]?[0-9.,]+(e[-+]?[0-9]+)?\s*(%|percent|db|[uµm]?s|bpp|bits?/p\w+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex NumberWithAnyUnit();

    [GeneratedRegex(@"^[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")]
    private static partial Regex ThousandsOrDecimal();

    [GeneratedRegex("""^[ "]*time([-_ ]m?s)?[_ ]*([(\[].*[)\]])?[ "]*$""", RegexOptions.IgnoreCase)]
    private static partial Regex TimeHeading();

    private void Add(ScheduleColumn[] columns, string[] fields, char separator)
    {
        if (fields.Length > columns.Length || fields.Length <= Array.FindLastIndex(columns, column => column.IsKnown))
        {
            throw new InvalidInputException($"a row must have {columns.Length} values, not {fields.Length}");
        }

        int PlaceOf(string name) => Array.FindIndex(columns, column => column.Name == name);
        double? Read(string name, ValueKind<double> kind) => PlaceOf(name) is >= 0 and var at ? columns[at].Read(fields[at], kind) : null;
        int time = PlaceOf(ScheduleColumn.Time);
        bool isInSeconds = Quantities.MsPerUnit(columns[time].Unit) >= 1000;
        if (separator != ';' && !isInSeconds && ThousandsOrDecimal().IsMatch(fields[time]))
        {
            throw new InvalidInputException(
                $"the comma in '{fields[time]}' may mark thousands or decimals; leave it out, or write a point"
            );
        }

        double timeMs = columns[time].Read(fields[time], ValueKinds.Number(0, isInSeconds ? 1e9 : 1e12));
        _timesMs.Add(_timesMs is [.., var last] && timeMs <= last ? throw new InvalidInputException("the times must rise") : timeMs);
        double? budget = Read(ScheduleColumn.Budget, Keys.BitsPerPixel.Kind);
        string? code = PlaceOf(ScheduleColumn.Code) is >= 0 and var named ? CodeNamed(fields[named].ToLowerInvariant()) : null;
        int? lost = PlaceOf(ScheduleColumn.LostPackets) is >= 0 and var counted
            ? Keys.LostPackets.Kind.Parse(ScheduleColumn.LostPackets, fields[counted])
            : null;
        Coding? coding = budget is null && code is null ? null : new Coding(budget, code);
        _conditions.Add(
            new Conditions(Read(ScheduleColumn.EbN0, Keys.EbN0Db.Kind), Read(ScheduleColumn.Loss, ValueKinds.Probability), Coding: coding)
            {
                LostPackets = lost,
            }
        );
    }
}
