using System.Text.Json;
using Jscd.Core;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Serilog;

namespace Jscd.Cli.Dashboard;

/// <summary>Answers each request that Kestrel takes.</summary>
internal sealed class DashboardRoutes(RunView run) : IHttpApplication<HttpContext>
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception)
    {
        if (exception is not (null or OperationCanceledException))
        {
            Log.Debug(exception, "A request to the dashboard failed");
        }
    }

    public Task ProcessRequestAsync(HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!OriginGuard.Admits(context))
        {
            return RefuseAsync(response, StatusCodes.Status403Forbidden, "the dashboard answers only its own page, at its own address");
        }

        return context.Request.Path.Value switch
        {
            "/events" => OnlyBy(HttpMethods.Get, context, new EventStream(run, response, context.RequestAborted).SendAsync),
            "/pictures" => OnlyBy(HttpMethods.Get, context, () => SendAsync(response, PageJson.MediaType, run.Pictures.LatestJson())),
            "/conditions" => OnlyBy(HttpMethods.Post, context, () => ChangeConditionsAsync(context.Request, response)),
            { } path when PageFiles.Find(path) is { } file =>
                OnlyBy(HttpMethods.Get, context, () => SendAsync(response, file.MediaType, file.Content)),
            _ => RefuseAsync(response, StatusCodes.Status404NotFound, "there is no such page"),
        };
    }

    private static Task OnlyBy(string method, HttpContext context, Func<Task> answer)
    {
        if (context.Request.Method == method)
        {
            return answer();
        }

        context.Response.Headers.Allow = method;
        return RefuseAsync(context.Response, StatusCodes.Status405MethodNotAllowed, $"use {method}");
    }

    private static async Task SendAsync(HttpResponse response, string mediaType, byte[]? content)
    {
        if (content is null)
        {
            response.StatusCode = StatusCodes.Status204NoContent;
            return;
        }

        (response.ContentType, response.ContentLength) = (mediaType, content.Length);
        await response.Body.WriteAsync(content, response.HttpContext.RequestAborted);
    }

    private static Task RefuseAsync(HttpResponse response, int status, string reason)
    {
        (response.StatusCode, response.ContentType) = (status, "text/plain; charset=utf-8");
        return response.WriteAsync($"{reason}\n");
    }

    private async Task ChangeConditionsAsync(HttpRequest request, HttpResponse response)
    {
        // A form cannot send this type, and another site's script needs a consent that is never given.
        if (!request.HasJsonContentType())
        {
            await RefuseAsync(response, StatusCodes.Status415UnsupportedMediaType, $"the content type must be {PageJson.MediaType}");
            return;
        }

        try
        {
            run.Sliders.Move(
                await JsonSerializer.DeserializeAsync<Dictionary<string, double>>(request.Body, PageJson.Options)
                    ?? throw new JsonException()
            );
            response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (JsonException)
        {
            await RefuseAsync(response, StatusCodes.Status400BadRequest, "the body must be a JSON object of numbers, each named once");
        }
        catch (InvalidInputException error)
        {
            await RefuseAsync(response, StatusCodes.Status400BadRequest, error.Message);
        }
        catch (BadHttpRequestException error)
        {
            await RefuseAsync(response, error.StatusCode, error.Message);
        }
    }
}
