using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace RcFirmware.Monitor.Notifying;

/// <summary>
/// Sends requests to one address, and reads the replies. That address is as good as a password, so only its host is
/// ever shown.
/// </summary>
internal sealed class Endpoint
{
    private const int MostReplyBytes = 4096;
    private const int MostReasonLength = 200;
    private const int ShortestSecret = 8;
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(20);

    // One wrong header must not silence alarms for days.
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    // Where Gotify, Discord, ntfy and Uptime Kuma put their reasons.
    private static readonly string[] ReasonFields = ["errorDescription", "message", "error", "msg"];

    private static readonly HttpClient Direct = NewClient(useProxy: false);
    private static readonly HttpClient Proxied = NewClient(useProxy: true);

    private readonly Uri _address;
    private readonly AuthenticationHeaderValue? _login;
    private readonly string[] _secrets;

    public Endpoint(Uri address)
    {
        _address = new UriBuilder(address) { UserName = "", Password = "" }.Uri;
        if (address.UserInfo.Length > 0)
        {
            byte[] login = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
            _login = new("Basic", Convert.ToBase64String(login));
        }

        IEnumerable<string> parts = $"{address.UserInfo}{address.PathAndQuery}".Split(':', '/', '?', '&', '=')
            .Where(part => part.Length >= ShortestSecret);
        _secrets = [.. parts.Prepend(address.AbsolutePath)
            .Where(secret => secret != "/")
            .SelectMany(secret => new[] { secret, Uri.UnescapeDataString(secret) })];
    }

    public string Host => _address.Authority;

    /// <param name="request">One with no address.</param>
    public async Task<Reply> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        (request.RequestUri, request.Headers.Authorization) = (_address, _login);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Timeout);
        try
        {
            using HttpResponseMessage response = await (_address.IsLoopback ? Direct : Proxied)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, deadline.Token);
            return ReplyOf(response, Readable(await StartOfAsync(response.Content, deadline.Token)));
        }
        catch (HttpRequestException error)
        {
            return new Reply(ReplyKind.Unavailable, error.GetBaseException().Message.TrimEnd('.'));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new Reply(ReplyKind.Unavailable, "it did not answer");
        }
    }

    private static HttpClient NewClient(bool useProxy)
    {
        // Following a redirect would turn a post into a GET, which succeeds and tells no one.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = useProxy,
            PooledConnectionLifetime = TimeSpan.FromMinutes(1),
        };
        return new HttpClient(handler) { DefaultRequestHeaders = { { "User-Agent", "rcnet" } } };
    }

    private static Reply ReplyOf(HttpResponseMessage response, string text)
    {
        int status = (int)response.StatusCode;
        TimeSpan? retryAfter = RetryAfter(response.Headers);
        ReplyKind kind = status switch
        {
            >= 200 and < 300 => ReplyKind.Accepted,
            _ when retryAfter is not null => ReplyKind.Unavailable,
            408 or 425 or 429 or > 501 => ReplyKind.Unavailable,
            < 400 or (>= 401 and <= 405) or 407 or 410 or >= 500 => ReplyKind.Refused,
            _ => ReplyKind.Rejected,
        };
        string reason = status switch
        {
            401 => $"it refused the login (status {status})",
            429 => $"it limits how much may be sent (status {status})",
            >= 300 and < 400 => $"it has moved to another address (status {status})",
            _ => $"it answered with status {status}",
        };
        return new Reply(kind, text.Length == 0 ? reason : $"{reason}, and said \"{text}\"")
        {
            Text = text,
            RetryAfter = retryAfter,
        };
    }

    // A date is set against the server's own clock if it gives that, since this machine's may be wrong.
    private static TimeSpan? RetryAfter(HttpResponseHeaders headers) =>
        (headers.RetryAfter?.Delta ?? (headers.RetryAfter?.Date - (headers.Date ?? DateTimeOffset.UtcNow))) switch
        {
            null => null,
            TimeSpan asked => TimeSpan.FromTicks(Math.Clamp(asked.Ticks, 0, LongestRetryAfter.Ticks)),
        };

    private static async Task<string> StartOfAsync(HttpContent content, CancellationToken cancellation)
    {
        try
        {
            byte[] bytes = new byte[MostReplyBytes];
            Stream body = await content.ReadAsStreamAsync(cancellation);
            int length = await body.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancellation);
            return Encoding.UTF8.GetString(bytes, 0, length).Trim();
        }
        catch (Exception error) when (error is IOException or HttpRequestException or OperationCanceledException)
        {
            // The status has come, and it decides.
            return "";
        }
    }

    private static string? ReasonIn(string body)
    {
        try
        {
            Dictionary<string, JsonElement>? fields = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(body);
            return ReasonFields.Select(name => fields?.GetValueOrDefault(name))
                .FirstOrDefault(field => field?.ValueKind == JsonValueKind.String)?.GetString();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    // A page of HTML says no more than its status. A server may repeat the address that it did not know.
    private string Readable(string body)
    {
        string text = body.StartsWith('<') ? "" : ReasonIn(body) ?? body;
        text = _secrets.Aggregate(text, (shown, secret) => shown.Replace(secret, "…"));
        return string.Concat(text.EnumerateRunes()
            .Take(MostReasonLength)
            .Select(letter => Rune.IsControl(letter) ? " " : letter.ToString()));
    }
}
