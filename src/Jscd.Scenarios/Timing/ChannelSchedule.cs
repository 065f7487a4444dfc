using System.Text.RegularExpressions;
using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using nietras.SeparatedValues;

namespace Jscd.Scenarios.Timing;

/// <summary>Eb/N0, loss, budget or code over time, from a CSV file. Each row holds from its time until the next row's.</summary>
internal sealed partial class ChannelSchedule
{
    private const string Columns = "time_s or time_ms, and one or more of ebn0_db, loss, lost_packets, source.bpp and ldpc.code";

    private static readonly string[] ChannelNames = ["time_s", "time_ms", "ebn0_db", "loss"];
    private static readonly string[] KnownNames = [.. ChannelNames, "lost_packets", "source.bpp", "ldpc.code"];
    private static readonly string[] RemarkNames = ["", "note", "notes", "comment", "comments"];

    private readonly List<double> _timesMs = [];
    private readonly List<Conditions> _conditions = [];

    public ChannelSchedule(string text, string path)
    {
        (int Number, string Text)[] lines = [.. text.Split('\n').Select((line, index) => (index + 1, Comments.Strip(line).Trim(' ')))];
        lines = Array.FindAll(lines, line => line.Text.Any(letter => letter is not (',' or ';' or '\t' or ' ')));

        // Excel may name its separator on a line of its own, but the headings show it too.
        lines =
            lines is [var top, .. var rest] && top.Text.TrimStart('"').StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
                ? rest
                : lines;
        char separator = lines is [var first, ..] ? first.Text.FirstOrDefault(letter => letter is ',' or ';' or '\t', ',') : ',';
        string[]? names = null;
        foreach ((int number, string line) in lines)
        {
            try
            {
                string[] fields = FieldsOf(line, separator);
                if (names is not null)
                {
                    Add(names, fields, separator);
                }

                names ??= Named(fields);
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"{path}:{number}: {error.Message}", error);
            }
        }

        if (_timesMs.Count == 0)
        {
            throw new InvalidInputException($"{path}: a schedule needs a line that names its columns ({Columns}), and at least one row");
        }
    }

    public bool ChangesEbN0 => _conditions[0].EbN0Db is not null;

    public bool ChangesLoss => _conditions[0].Loss is not null;

    public bool CountsLostPackets => _conditions.Exists(row => row.LostPackets is not null);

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

    private static string[] Named(string[] fields)
    {
        string[] names = Array.ConvertAll(fields, field => field.ToLowerInvariant().Replace('-', '_').Replace(' ', '_'));
        string[] known = Array.FindAll(names, KnownNames.Contains);
        string[] others = [.. names.Except(KnownNames).Except(RemarkNames)];

        // While a column is absent, one of another name may be that column misspelt.
        if (known.Length > 0 && known.Count(ChannelNames.Contains) < 3 && others is [var other, ..])
        {
            throw new InvalidInputException($"'{other}' is not a column; they are {Columns}");
        }

        return known.Length < 2 || known.Count(name => name is "time_s" or "time_ms") != 1 || known.Distinct().Count() < known.Length
            ? throw new InvalidInputException($"the first line must name the columns, which are {Columns}")
            : names;
    }

    // A schedule travels to other nodes as text, so it cannot bring a matrix with it.
    private static string CodeNamed(string name) =>
        CodeCatalog.IsName(name) ? name : throw new InvalidInputException($"'{name}' is not the name of a built-in code");

    [GeneratedRegex("^[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex ThousandsOrDecimal();

    private void Add(string[] names, string[] fields, char separator)
    {
        if (fields.Length > names.Length || fields.Length <= Array.FindLastIndex(names, KnownNames.Contains))
        {
            throw new InvalidInputException($"a row must have {names.Length} values, not {fields.Length}");
        }

        if (separator != ';' && Array.IndexOf(names, "time_ms") is >= 0 and var time && ThousandsOrDecimal().IsMatch(fields[time]))
        {
            throw new InvalidInputException(
                $"the comma in '{fields[time]}' may mark thousands or decimals; leave it out, or write a point"
            );
        }

        // A comma that is left inside a field is a decimal one.
        double? Read(string name, ValueKind<double> kind) =>
            Array.IndexOf(names, name) is >= 0 and var column ? kind.Parse(name, fields[column].Replace(',', '.')) : null;
        double timeMs = Read("time_ms", ValueKinds.Number(0, 1e12)) ?? 1000 * Read("time_s", ValueKinds.Number(0, 1e9))!.Value;
        _timesMs.Add(_timesMs is [.., var last] && timeMs <= last ? throw new InvalidInputException("the times must rise") : timeMs);
        double? budget = Read("source.bpp", Keys.BitsPerPixel.Kind);
        string? code = Array.IndexOf(names, "ldpc.code") is >= 0 and var at ? CodeNamed(fields[at].ToLowerInvariant()) : null;
        int? lost = Array.IndexOf(names, "lost_packets") is >= 0 and var place
            ? Keys.LostPackets.Kind.Parse("lost_packets", fields[place])
            : null;
        Coding? coding = budget is null && code is null ? null : new Coding(budget, code);
        _conditions.Add(
            new Conditions(Read("ebn0_db", Keys.EbN0Db.Kind), Read("loss", ValueKinds.Number(0, 1)), Coding: coding) { LostPackets = lost }
        );
    }
}
