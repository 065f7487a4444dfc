using System.Text.Json;

namespace Jscd.Cli.Dashboard;

/// <summary>The JSON between the server and its page: on one line, with names like those of the summary.</summary>
internal static class PageJson
{
    public const string MediaType = "application/json";

    public static JsonSerializerOptions Options { get; } =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, AllowDuplicateProperties = false };

    public static byte[] Bytes(object value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);
}
