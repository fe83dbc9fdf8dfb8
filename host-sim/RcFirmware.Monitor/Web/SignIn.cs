using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Http;

namespace RcFirmware.Monitor.Web;

/// <summary>Someone gave a token, or a session, that is not this monitor's.</summary>
internal sealed record WrongToken(DateTimeOffset Time, string Visitor) : MonitorEvent(Time);

/// <summary>Asks visitors for the access token: scripts in a header, and people in a form.</summary>
internal sealed class SignIn(AccessToken token, MonitorOptions options)
{
    private const string Bearer = "Bearer ";

    private static readonly CookieOptions Kept =
        new() { HttpOnly = true, SameSite = SameSiteMode.Lax, MaxAge = TimeSpan.FromDays(400) };

    private readonly GuessLimit _guesses = new(options.Clock);

    public async Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        string? typed = await FormTokenAsync(context.Request);
        string? header = HeaderToken(context.Request);
        string? cookie = context.Request.Cookies[CookieName(context)];
        if ((typed ?? header ?? cookie) is null)
        {
            await AskForTokenAsync(context);
            return;
        }

        // An earlier release kept the token itself in the cookie. That is exchanged for a session.
        bool startsSession = token.Is(typed ?? cookie);
        bool right = startsSession || (typed is null && (token.Is(header) || token.HasSession(cookie)));
        if (!await WaitTurnAsync(context, right))
        {
            return;
        }

        if (startsSession)
        {
            context.Response.Cookies.Append(CookieName(context), token.NewSession(), Kept);
        }
        else if (!right && typed is null && cookie is not null)
        {
            context.Response.Cookies.Delete(CookieName(context));
        }

        if (typed is not null)
        {
            context.Response.Redirect(right ? "./" : "./#refused");
            return;
        }

        await (right ? next(context) : AskForTokenAsync(context));
    }

    // Cookies ignore ports, and one machine may run two monitors.
    private static string CookieName(HttpContext context) => $"rcnet-{context.Connection.LocalPort}";

    // The token is posted from a form, which keeps it out of browser history and proxy logs.
    private static async Task<string?> FormTokenAsync(HttpRequest request) =>
        HttpMethods.IsPost(request.Method) && request.HasFormContentType && request.Path == "/"
            ? (await request.ReadFormAsync())["token"].ToString().Trim()
            : null;

    private static string? HeaderToken(HttpRequest request)
    {
        string header = request.Headers.Authorization.ToString();
        return header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? header[Bearer.Length..] : null;
    }

    private static Task AskForTokenAsync(HttpContext context)
    {
        context.Response.Headers.WWWAuthenticate = "Bearer";
        if (!PageFiles.IsPage(context.Request.Path))
        {
            return context.RefuseAsync(
                StatusCodes.Status401Unauthorized,
                "Send the access token in the header 'Authorization: Bearer TOKEN'.");
        }

        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        return PageFiles.SendAsync(context, "sign-in.html");
    }

    /// <summary>False if the request has been refused, for too many wrong tokens.</summary>
    private async Task<bool> WaitTurnAsync(HttpContext context, bool right)
    {
        IPAddress visitor = context.Connection.RemoteIpAddress ?? IPAddress.None;
        if (_guesses.WaitFor(visitor, right) is not { } wait)
        {
            context.Response.Headers.RetryAfter =
                GuessLimit.LongestWait.TotalSeconds.ToString(CultureInfo.InvariantCulture);
            await context.RefuseAsync(
                StatusCodes.Status429TooManyRequests, "Too many wrong tokens came from this address. Try again soon.");
            return false;
        }

        if (!right)
        {
            options.Observer?.Invoke(new WrongToken(options.Clock.GetUtcNow(), visitor.ToString()));
        }

        await Task.Delay(wait, context.RequestAborted);
        return true;
    }
}
