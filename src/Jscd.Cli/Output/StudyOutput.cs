using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Jscd.Actors;
using Jscd.Cli.Reports;
using Jscd.Scenarios;
using Jscd.Studies.Results;
using Jscd.Studies.Sweeps;

namespace Jscd.Cli.Output;

/// <summary>Saves a study's files, and prints its tables.</summary>
internal static class StudyOutput
{
    public const string PointsFile = "points.csv";

    public static void Publish(Findings findings, PointResult[] results, ResultFolder folder, Terminal terminal, bool asJson)
    {
        JsonArray points = [.. results.Select(ToJson)];
        folder.Write(PointsFile, ToTable(points).ToCsv());
        Publish(findings, points.ToJsonString(RunSummary.JsonOptions), folder, terminal, asJson);
    }

    public static void Publish(Findings findings, string json, ResultFolder folder, Terminal terminal, bool asJson)
    {
        folder.Write(ResultFolder.Summary, $"{json}\n");
        HtmlPage page = new HtmlPage(findings.Title).Paragraphs(findings.Setting).Notes(findings.Notes);
        findings.Sections.ToList().ForEach(section => Save(section, page, folder));
        page.Save(folder.PathOf(ResultFolder.Report));
        if (asJson)
        {
            terminal.Out.WriteLine(json);
            return;
        }

        terminal.Out.WriteLine(
            string.Join(terminal.Out.NewLine, [findings.Title, .. findings.Setting, .. findings.Notes.Select(note => note.Text), ""])
        );
        foreach (Section section in findings.Sections.Where(section => section.Table is not null))
        {
            terminal.Out.WriteLine(section.Title);
            section.Table!.Print(terminal.Out);
        }

        terminal.Out.WriteLine($"Report: {folder.PathOf(ResultFolder.Report)}");
    }

    private static void Save(Section section, HtmlPage page, ResultFolder folder)
    {
        page.Heading(section.Title)
            .Paragraphs(section.Text is null ? [] : [section.Text])
            .Figures(section.Charts.Select(chart => Figure.Of(chart.Chart)));
        foreach ((string name, Chart chart) in section.Charts)
        {
            folder.Write($"{name}.svg", chart.ToSvg());
        }

        if (section.Table is not null)
        {
            page.Table(section.Table);
        }

        if (section.File is var (file, content))
        {
            folder.Write(file, content);
            page.Listing(file, content);
        }
    }

    private static JsonObject ToJson(PointResult result)
    {
        static JsonNode Value(string text) =>
            decimal.TryParse(text, NumberStyles.Float, null, out decimal number) ? JsonValue.Create(number) : JsonValue.Create(text);
        JsonObject json = JsonSerializer.SerializeToNode(result.Summary, RunSummary.JsonOptions)!.AsObject();
        json.Insert(
            0,
            "point",
            new JsonObject(result.Point.Settings.Select(setting => KeyValuePair.Create(setting.Key, (JsonNode?)Value(setting.Value))))
        );
        json.Add("stopped_by", ValueKinds.NameOf(result.StoppedBy));
        json.Add("capacity_bound_psnr_db", result.CapacityBoundPsnrDb);
        return json;
    }

    // A column for each field of the JSON, named by its path. The varied keys keep their own names.
    private static TextTable ToTable(JsonArray points)
    {
        static IEnumerable<(string Name, string Text)> Cells(string name, JsonNode? node) =>
            node switch
            {
                null => [],
                JsonObject fields => fields.SelectMany(field =>
                    Cells(name is "" or "point" ? field.Key : $"{name}_{field.Key}", field.Value)
                ),
                JsonArray ends => [($"{name}_low", $"{ends[0]}"), ($"{name}_high", $"{ends[1]}")],
                _ => [(name, $"{node}")],
            };
        Dictionary<string, string>[] rows = [.. points.Select(point => Cells("", point).ToDictionary())];
        string[] names = [.. rows.SelectMany(row => row.Keys).Distinct()];
        return new TextTable(names, [.. rows.Select(row => names.Select(name => row.GetValueOrDefault(name, "")).ToArray())]);
    }
}
