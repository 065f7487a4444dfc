using Jscd.Actors.Live;
using Jscd.Actors.Scenarios;
using Jscd.Core;
using nietras.SeparatedValues;

namespace Jscd.Actors.Timing;

/// <summary>Eb/N0 or loss that changes over time, from a CSV file. Each row holds from its time until the next row's.</summary>
internal sealed class ChannelSchedule
{
    private const string Columns = "time_s or time_ms, and ebn0_db, loss or both";

    private readonly List<double> _timesMs = [];
    private readonly List<Conditions> _conditions = [];

    public ChannelSchedule(string text, string path)
    {
        (int Number, string Text)[] lines = [.. text.Split('\n').Select((line, index) => (index + 1, line.Split('#')[0].Trim(' ')))];
        lines = Array.FindAll(lines, line => line.Text.Any(letter => letter is not (',' or ';' or '\t' or ' ')));
        char separator = lines is [var first, ..] ? first.Text.FirstOrDefault(letter => letter is ',' or ';' or '\t', ',') : ',';
        string[]? names = null;
        foreach ((int number, string line) in lines)
        {
            try
            {
                string[] fields = FieldsOf(line, separator);
                if (names is not null)
                {
                    Add(names, fields);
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

    /// <summary>Before the first row, the scenario's own values hold.</summary>
    public Conditions At(double timeMs)
    {
        // A frame that is due at a row's very time must not miss it by rounding.
        int found = _timesMs.BinarySearch(timeMs + 1e-6);
        return (found >= 0 ? found : ~found - 1) is >= 0 and var row ? _conditions[row] : Conditions.Unchanged;
    }

    private static string[] FieldsOf(string line, char separator)
    {
        using SepReader reader = new Sep(separator).Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All }).FromText(line);
        string[] fields = reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
        return fields[..(Array.FindLastIndex(fields, field => field.Length > 0) + 1)];
    }

    private static string[] Named(string[] fields)
    {
        string[] names = Array.ConvertAll(fields, field => field.ToLowerInvariant().Replace('-', '_').Replace(' ', '_'));
        bool isUsable =
            names.Length > 1
            && names.Count(name => name is "time_s" or "time_ms") == 1
            && names.All(name => name is "time_s" or "time_ms" or "ebn0_db" or "loss")
            && names.Distinct().Count() == names.Length;
        return isUsable ? names : throw new InvalidInputException($"the first line must name the columns, which are {Columns}");
    }

    private void Add(string[] names, string[] fields)
    {
        if (fields.Length != names.Length)
        {
            throw new InvalidInputException($"a row must have {names.Length} values, not {fields.Length}");
        }

        // A comma that is left inside a field is a decimal one.
        double? Read(string name, ValueKind<double> kind) =>
            Array.IndexOf(names, name) is >= 0 and var column ? kind.Parse(name, fields[column].Replace(',', '.')) : null;
        double timeMs = Read("time_ms", ValueKinds.Number(0, 1e12)) ?? 1000 * Read("time_s", ValueKinds.Number(0, 1e9))!.Value;
        _timesMs.Add(_timesMs is [.., var last] && timeMs <= last ? throw new InvalidInputException("the times must rise") : timeMs);
        _conditions.Add(new Conditions(Read("ebn0_db", Keys.EbN0Db.Kind), Read("loss", ValueKinds.Number(0, 1))));
    }
}
