using System.Net;

namespace Jscd.Scenarios;

/// <summary>The values of <c>cluster.placement</c>.</summary>
internal enum Placement
{
    Frame,
    Stage,
}

/// <summary>What the <c>node</c> and <c>cluster</c> keys take.</summary>
internal static class NodeValues
{
    public const string NoSeeds = "none";
    public const string AllRoles = "all";

    /// <summary>The role of a stage that stays in the run's own process.</summary>
    public const string Local = "local";

    public static ValueKind<DnsEndPoint[]> Seeds { get; } = new($"{NoSeeds}, or a list of HOST:PORT", text =>
        {
            DnsEndPoint?[] seeds = text.Equals(NoSeeds, StringComparison.OrdinalIgnoreCase)
                ? []
                : [.. text.Split(',', StringSplitOptions.TrimEntries).Select(ParseEndPoint)];
            return (!seeds.Contains(null), [.. seeds.OfType<DnsEndPoint>()]);
        });

    public static ValueKind<string> Host { get; } =
        new("a host's name or address", text => (Uri.CheckHostName(text) != UriHostNameType.Unknown, Canonical(text)));

    public static ValueKind<string> Role { get; } =
        new("a word of letters, digits and dashes", text =>
            (text.Length > 0 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-'), text)
        );

    public static ValueKind<string[]> Roles { get; } = new($"{AllRoles}, or a list of words", text =>
        {
            string[] roles = text.Split(',', StringSplitOptions.TrimEntries);
            return (roles.All(role => Role.TryParse(role).IsValid), roles);
        });

    // Akka takes a message only under the very name that its node goes by.
    private static string Canonical(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? $"{IPAddress.Loopback}" : host.ToLowerInvariant();

    private static DnsEndPoint? ParseEndPoint(string text) =>
        Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out Uri? uri) && uri is { Port: > 0, PathAndQuery: "/", UserInfo: "" }
            ? new DnsEndPoint(Canonical(uri.Host), uri.Port)
            : null;
}
