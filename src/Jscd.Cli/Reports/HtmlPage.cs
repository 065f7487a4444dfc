using System.Net;
using Jscd.Core;
using Jscd.Studies.Results;

namespace Jscd.Cli.Reports;

/// <summary>A page that needs no other file. All text given to it stays text.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1280px; margin: 2em auto; padding: 0 1.5em; }
        h1 { font-size: 1.6em; overflow-wrap: anywhere; }
        h2 { font-size: 1.2em; margin-top: 2em; border-bottom: 1px solid #d5dae1; }
        h3 { font-size: 1em; margin: 1em 0 0; }
        p { margin: .4em 0; max-width: 62em; }
        .warning { background: #fff5d6; padding: .4em .8em; border-radius: 4px; }
        .scroll { overflow-x: auto; }
        table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
        th, td { padding: .25em .8em; text-align: right; border-bottom: 1px solid #e4e8ed; }
        td { white-space: nowrap; }
        .label { text-align: left; }
        .row { display: flex; flex-wrap: wrap; gap: 1em; }
        figure { margin: .5em 0; flex: 1 1 300px; max-width: 720px; }
        figure:has(> img[src^="data:image/svg"]) { flex-basis: 480px; max-width: 632px; }
        figure > img, figure > svg { display: block; width: 100%; height: auto; max-height: 80vh; object-fit: contain; }
        figcaption { color: #4a5565; margin-top: .3em; }
        pre { background: #f3f5f7; padding: 1em; overflow-x: auto; }
        """;

    private readonly List<Action<TextWriter>> _body = [];

    public HtmlPage Heading(string text) => Add($"<h2>{WebUtility.HtmlEncode(text)}</h2>");

    public HtmlPage Subheading(string text) => Add($"<h3>{WebUtility.HtmlEncode(text)}</h3>");

    public HtmlPage Paragraphs(params IEnumerable<string> texts) =>
        Add(string.Concat(texts.Select(text => $"<p>{WebUtility.HtmlEncode(text)}</p>")));

    public HtmlPage Notes(IEnumerable<Note> notes) =>
        Add(
            string.Concat(notes.Select(note => $"<p{(note.IsWarning ? " class=\"warning\"" : "")}>{WebUtility.HtmlEncode(note.Text)}</p>"))
        );

    public HtmlPage Table(TextTable table) => Add(table.ToHtml());

    public HtmlPage Listing(string summary, string text) =>
        Add($"<details><summary>{WebUtility.HtmlEncode(summary)}</summary><pre>{WebUtility.HtmlEncode(text)}</pre></details>");

    /// <summary>Puts figures side by side.</summary>
    public HtmlPage Figures(params IEnumerable<Figure> figures)
    {
        Add("<div class=\"row\">");
        foreach (Figure figure in figures)
        {
            Add("<figure>");
            _body.Add(figure.Draw);
            Add($"<figcaption>{WebUtility.HtmlEncode(figure.Caption)}</figcaption></figure>");
        }

        return Add("</div>");
    }

    public void Save(string path)
    {
        using var file = new OutputFile(path);
        using (var page = new StreamWriter(file.Stream, bufferSize: 1 << 14, leaveOpen: true))
        {
            page.Write(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{WebUtility.HtmlEncode(title)}</title>
                <style>
                {Style}
                </style>
                </head>
                <body>
                <h1>{WebUtility.HtmlEncode(title)}</h1>

                """
            );
            _body.ForEach(part => part(page));
            page.Write("</body>\n</html>\n");
        }

        file.Commit();
    }

    private HtmlPage Add(string markup)
    {
        _body.Add(page => page.Write($"{markup}\n"));
        return this;
    }
}
