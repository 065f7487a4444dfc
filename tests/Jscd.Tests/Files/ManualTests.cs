using System.Text.RegularExpressions;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

public class ManualTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var pages = Directory.GetFiles(Path.Combine(Needs.ProjectRoot, "docs"), "*.md", SearchOption.AllDirectories);
        var links = (
            from page in pages.Append(Path.Combine(Needs.ProjectRoot, "README.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)# ]*)#?([^) ]*)")
            let file = link.Groups[1].Value
            select (Page: page, File: file is "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file), Anchor: link.Groups[2].Value)
        ).ToArray();
        Assert.Contains(links, link => link.Anchor is not "");
        Assert.All(links, link => Assert.True(File.Exists(link.File) && (link.Anchor is "" || AnchorsOf(link.File).Contains(link.Anchor))));
    }

    // As GitHub makes them.
    private static IEnumerable<string> AnchorsOf(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select Regex.Replace(line.ToLowerInvariant(), @"^#+ |[^\w -]", "").Replace(' ', '-');
}
