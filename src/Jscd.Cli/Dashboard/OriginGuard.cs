using Microsoft.AspNetCore.Http;

namespace Jscd.Cli.Dashboard;

/// <summary>Any site that is open in the user's browser can reach loopback, so binding to it is not enough.</summary>
internal static class OriginGuard
{
    private const int DefaultPort = 80;

    public static bool Admits(HttpContext context)
    {
        IHeaderDictionary headers = context.Request.Headers;
        string host = headers.Host.ToString();
        return IsOwnHost(host, context.Connection)
            && (headers.Origin.Count == 0 || Same(headers.Origin.ToString(), $"http://{host}"))
            // A same-site request comes from another port of this host, which is another origin.
            && headers["Sec-Fetch-Site"].ToString() is "" or "none" or "same-origin";
    }

    /// <summary>A site that points its own name at loopback still sends that name.</summary>
    private static bool IsOwnHost(string host, ConnectionInfo connection) =>
        new[] { $"{connection.LocalIpAddress}", "localhost" }.Any(name =>
            Same(host, $"{name}:{connection.LocalPort}") || (connection.LocalPort == DefaultPort && Same(host, name))
        );

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);
}
