using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>Decides which requests are served.</summary>
internal sealed class Gate
{
    private const int MinTokenLength = 12;
    private const string Bearer = "Bearer ";

    private readonly byte[]? _tokenHash;

    public Gate(MonitorOptions options)
    {
        if (options.AccessToken is null && !IPAddress.IsLoopback(options.HttpAddress))
        {
            throw new InputException($"Serving the page at {options.HttpAddress} lets other machines in, "
                + "so it needs an access token. Set RCNET_ACCESS_TOKEN, or give --access-token-file.");
        }

        if (options.AccessToken is { } token
            && (token.Length < MinTokenLength || token.Any(letter => letter is <= ' ' or > '~')))
        {
            throw new InputException(
                $"The access token must be at least {MinTokenLength} characters of ASCII, with no spaces.");
        }

        _tokenHash = options.AccessToken is null ? null : Hash(options.AccessToken);
    }

    public async Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        Harden(context.Response.Headers);
        if (_tokenHash is null && !NamesLoopback(request.Host))
        {
            // Another site can point its own name at 127.0.0.1, and its scripts could then read the answers.
            await context.RefuseAsync(
                StatusCodes.Status403Forbidden,
                "Without an access token, the monitor answers only to localhost and loopback addresses.");
        }
        else if (!HttpMethods.IsGet(request.Method) && !FromOwnPage(request))
        {
            await context.RefuseAsync(StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        }
        else if (_tokenHash is null || HasToken(context) || PageFiles.IsPublic(request.Path))
        {
            await next(context);
        }
        else
        {
            await AskForTokenAsync(context);
        }
    }

    private static void Harden(IHeaderDictionary headers)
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

    // Cookies ignore ports, and one machine may run two monitors.
    private static string CookieName(HttpContext context) => $"rcnet-{context.Connection.LocalPort}";

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private bool Matches(string? token) =>
        token is not null && CryptographicOperations.FixedTimeEquals(Hash(token), _tokenHash);

    private bool HasToken(HttpContext context)
    {
        string header = context.Request.Headers.Authorization.ToString();
        return Matches(context.Request.Cookies[CookieName(context)])
            || (header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) && Matches(header[Bearer.Length..]));
    }

    // The token is posted from a form, which keeps it out of browser history and proxy logs.
    private async Task AskForTokenAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        string? offered = HttpMethods.IsPost(request.Method) && request.HasFormContentType && request.Path == "/"
            ? (await request.ReadFormAsync())["token"].ToString().Trim()
            : null;
        if (Matches(offered))
        {
            var kept =
                new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax, MaxAge = TimeSpan.FromDays(400) };
            context.Response.Cookies.Append(CookieName(context), offered!, kept);
            context.Response.Redirect("./");
            return;
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        if (offered is not null)
        {
            context.Response.Redirect("./#refused");
        }
        else if (request.Path == "/")
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            await PageFiles.SendAsync(context, "sign-in.html");
        }
        else
        {
            await context.RefuseAsync(
                StatusCodes.Status401Unauthorized,
                "Send the access token in the header 'Authorization: Bearer TOKEN'.");
        }
    }
}
