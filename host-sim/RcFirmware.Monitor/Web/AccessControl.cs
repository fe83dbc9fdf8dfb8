using System.Net;
using Microsoft.AspNetCore.Http;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>Decides which requests are served.</summary>
internal sealed class AccessControl
{
    private readonly SignIn? _signIn;

    public AccessControl(MonitorOptions options)
    {
        if (options.AccessToken is null && !IPAddress.IsLoopback(options.HttpAddress))
        {
            throw new InputException($"Serving the page at {options.HttpAddress} lets other machines in, "
                + "so it needs an access token. Set RCNET_ACCESS_TOKEN, or give --access-token-file.");
        }

        _signIn = options.AccessToken is null ? null : new SignIn(new AccessToken(options.AccessToken), options);
    }

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        AddSecurityHeaders(context.Response.Headers);
        if (_signIn is null && !NamesLoopback(request.Host))
        {
            // Another site can point its own name at 127.0.0.1, and its scripts could then read the answers.
            return context.RefuseAsync(
                StatusCodes.Status403Forbidden,
                "Without an access token, the monitor answers only to localhost and loopback addresses.");
        }

        if (!HttpMethods.IsGet(request.Method) && !FromOwnPage(request))
        {
            return context.RefuseAsync(StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        }

        return _signIn is null || PageFiles.IsPublic(request.Path) ? next(context) : _signIn.AdmitAsync(context, next);
    }

    private static void AddSecurityHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy =
            "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
    }

    private static bool NamesLoopback(HostString host) =>
        host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out IPAddress? address) && IPAddress.IsLoopback(address));

    // Browsers name the origin of every POST. Scripts name none.
    private static bool FromOwnPage(HttpRequest request) => request.Headers.Origin.All(origin =>
        origin?.EndsWith($"://{request.Host}", StringComparison.OrdinalIgnoreCase) == true);
}
