using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace RcFirmware.Monitor.Web;

/// <summary>Serves the page from the assembly, so that it works wherever the tool is installed.</summary>
internal static class PageFiles
{
    private const string Prefix = "page/";
    private static readonly Assembly Owner = typeof(PageFiles).Assembly;

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", context => SendAsync(context, "index.html"));
        IEnumerable<string> names = Owner.GetManifestResourceNames().Select(name => name[Prefix.Length..]);
        foreach (string name in names.Where(name => Path.GetExtension(name) != ".html"))
        {
            routes.MapGet($"/{name}", context => SendAsync(context, name));
        }
    }

    /// <summary>Whether a person would open it, rather than a script.</summary>
    public static bool IsPage(PathString path) => path == "/" || path == "/setup";

    /// <summary>Whether the sign-in form needs the file.</summary>
    public static bool IsPublic(PathString path) => path == "/page.css" || path == "/icon.svg";

    public static async Task SendAsync(HttpContext context, string name)
    {
        context.Response.ContentType = Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "text/plain; charset=utf-8",
        };
        await using Stream file = Owner.GetManifestResourceStream(Prefix + name)!;
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
