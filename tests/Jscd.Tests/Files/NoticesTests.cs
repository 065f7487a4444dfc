using System.Text.Json.Nodes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

public class NoticesTests
{
    [Fact]
    public void Every_package_that_the_tool_bundles_has_a_notice()
    {
        string notices = File.ReadAllText(Path.Combine(Needs.ProjectRoot, "THIRD-PARTY-NOTICES.md"));
        JsonNode dependencies = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "jscd.deps.json")))!;
        string[] bundled =
        [
            .. from library in dependencies["targets"]!.AsObject().First().Value!.AsObject()
            where (string?)dependencies["libraries"]![library.Key]!["type"] == "package"
            where (library.Value!["runtime"] ?? library.Value["runtimeTargets"]) is not null
            select library.Key.Split('/')[0],
        ];
        Assert.Contains("SkiaSharp", bundled);
        Assert.All(bundled, package => Assert.Contains($"`{package}`", notices));
    }
}
