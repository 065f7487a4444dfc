using System.Net;
using System.Text;
using Jscd.Studies.Results;

namespace Jscd.Cli.Reports;

/// <summary>A captioned image of a page. It is drawn only as the page is written, so a report never holds all its pictures at once.</summary>
internal sealed record Figure(string Caption, Action<TextWriter> Draw)
{
    // A multiple of 3, so that only the last piece of base64 is padded.
    private const int PieceBytes = 3 * 4096;

    public static Figure Of(Chart chart) => Image(chart.Title, "image/svg+xml", () => Encoding.UTF8.GetBytes(chart.ToSvg()));

    public static Figure OfMarkup(string markup, string caption) => new(caption, page => page.Write(markup));

    public static Figure Image(string caption, string mediaType, Func<byte[]> encode) => new(caption, page =>
        {
            page.Write($"<img alt=\"{WebUtility.HtmlEncode(caption)}\" src=\"data:{mediaType};base64,");
            byte[] content = encode();
            for (int at = 0; at < content.Length; at += PieceBytes)
            {
                page.Write(Convert.ToBase64String(content, at, Math.Min(PieceBytes, content.Length - at)));
            }

            page.Write("\">");
        });
}
