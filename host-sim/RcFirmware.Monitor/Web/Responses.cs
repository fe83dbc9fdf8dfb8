using Microsoft.AspNetCore.Http;

namespace RcFirmware.Monitor.Web;

internal static class Responses
{
    public static Task JsonAsync<T>(this HttpContext context, T value) =>
        context.Response.WriteAsJsonAsync(value, MonitorJson.Format, context.RequestAborted);

    public static Task RefuseAsync(this HttpContext context, int statusCode, string error)
    {
        context.Response.StatusCode = statusCode;
        return context.JsonAsync(new { error });
    }

    public static async Task CsvAsync(this HttpContext context, string fileName, IEnumerable<string> lines)
    {
        context.Response.ContentType = "text/csv; charset=utf-8";
        context.Response.Headers.ContentDisposition = $"attachment; filename={fileName}";
        await using var output = new StreamWriter(context.Response.Body, bufferSize: 16 * 1024);
        foreach (string line in lines)
        {
            await output.WriteAsync(line.AsMemory(), context.RequestAborted);
        }
    }
}
