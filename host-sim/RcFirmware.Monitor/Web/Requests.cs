using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Data.Sqlite;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>Reads what a request asks for. Whatever is wrong with it becomes an <see cref="InputException"/>.</summary>
internal static class Requests
{
    public static void Get(this IEndpointRouteBuilder routes, string path, RequestDelegate answer) =>
        routes.MapGet(path, context => AnswerAsync(context, answer));

    /// <summary>
    /// Every route that changes anything is one of these, and so passes the check of its origin.
    /// </summary>
    public static void Post(this IEndpointRouteBuilder routes, string path, RequestDelegate answer) =>
        routes.MapPost(path, context => AnswerAsync(context, answer));

    public static string? Text(this HttpContext context, string name) =>
        context.Request.Query[name].FirstOrDefault() is { Length: > 0 } text ? text : null;

    public static string? Network(this HttpContext context) => context.Text("network");

    public static int? Whole(this HttpContext context, string name) => context.Text(name) switch
    {
        null => null,
        string text when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) => number,
        _ => throw new InputException($"The {name} must be a whole number, 0 or more."),
    };

    /// <summary>The <c>{number:int}</c> in the route's path.</summary>
    public static int Number(this HttpContext context) =>
        Convert.ToInt32(context.Request.RouteValues["number"], CultureInfo.InvariantCulture);

    /// <summary>Null if the request gives neither <c>from</c> nor <c>to</c>.</summary>
    public static Period? Range(this HttpContext context) => Period.Parse(context.Text("from"), context.Text("to"));

    // Another site's form can post text that looks like JSON, but cannot give it JSON's content type.
    public static async Task<T> BodyAsync<T>(this HttpContext context)
    {
        const string Advice = "Send one JSON object, with the content type application/json.";
        try
        {
            T? body = context.Request.HasJsonContentType()
                ? await JsonSerializer.DeserializeAsync<T>(context.Request.Body, MonitorJson.Strict)
                : default;
            return body ?? throw new InputException(Advice);
        }
        catch (JsonException error)
        {
            throw new InputException(error.Path is ['$', '.', .. var field]
                ? $"The field '{field}' is unknown, or its value is of the wrong kind."
                : Advice);
        }
    }

    private static async Task AnswerAsync(HttpContext context, RequestDelegate answer)
    {
        try
        {
            await answer(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && Refusal(error) is var (status, reason))
        {
            await context.RefuseAsync(status, reason);
        }
    }

    private static (int Status, string Reason)? Refusal(Exception error) => error switch
    {
        InputException => (StatusCodes.Status400BadRequest, error.Message),
        KeyNotFoundException => (StatusCodes.Status404NotFound, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, error.Message),
        SqliteException => (StatusCodes.Status503ServiceUnavailable, $"The history cannot be used. {error.Message}"),
        IOException or UnauthorizedAccessException => (StatusCodes.Status503ServiceUnavailable, error.Message),
        _ => null,
    };
}
