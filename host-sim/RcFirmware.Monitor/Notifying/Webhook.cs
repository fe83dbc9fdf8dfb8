using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Notifying;

/// <summary>
/// Posts notices to one address. That address is as good as a password, so only its host is ever shown.
/// </summary>
internal sealed class Webhook : IDisposable
{
    // ntfy takes a body of over 4,096 bytes for an attachment, and refuses a title of over 1 KB.
    private const int MostMessageBytes = 4000;
    private const int MostTitleBytes = 500;
    private const int MostTopicLength = 64;

    private readonly Uri _address;
    private readonly NoticeFormat _format;
    private readonly HttpClient _http;

    /// <param name="format">With null, an address that ends in one name, as an ntfy topic's does, gets text.</param>
    public Webhook(Uri address, NoticeFormat? format)
    {
        if (!address.IsAbsoluteUri || address.Scheme is not ("http" or "https"))
        {
            throw new InputException("--notify must be an address that starts with http:// or https://.");
        }

        _address = new UriBuilder(address) { UserName = "", Password = "" }.Uri;
        _format = format ?? (LooksLikeNtfy(address) ? NoticeFormat.Text : NoticeFormat.Json);

        // Following a redirect would turn the post into a GET, which succeeds and tells no one.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(1),
        };
        _http = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(20) };
        if (address.UserInfo.Length > 0)
        {
            byte[] login = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
            _http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(login));
        }
    }

    public string Host => _address.Authority;

    /// <summary>Gives null once the notice has been taken, or else the reason why not.</summary>
    public async Task<string?> PostAsync(Notice notice, CancellationToken cancellation)
    {
        try
        {
            using HttpRequestMessage request = _format == NoticeFormat.Text ? AsText(notice) : AsJson(notice);
            using HttpResponseMessage answer =
                await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            return answer.IsSuccessStatusCode ? null : Explain(answer.StatusCode);
        }
        catch (HttpRequestException error)
        {
            return error.GetBaseException().Message.TrimEnd('.');
        }
        catch (TaskCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return "it did not answer";
        }
    }

    public void Dispose() => _http.Dispose();

    // Home Assistant's cloud webhooks end in one name too.
    private static bool LooksLikeNtfy(Uri address) =>
        address.Segments is [_, { Length: <= MostTopicLength }] && address.Host != "hooks.nabu.casa";

    private static string Explain(HttpStatusCode status) => (int)status switch
    {
        401 or 403 => $"it refused the login (status {(int)status})",
        >= 300 and < 400 => $"it has moved to another address (status {(int)status})",
        _ => $"it answered with status {(int)status}",
    };

    private static byte[] Cut(string text, int mostBytes)
    {
        byte[] bytes = new byte[mostBytes];
        System.Text.Unicode.Utf8.FromUtf16(text, bytes, out _, out int written);
        return bytes[..written];
    }

    // A header holds only ASCII, and names may hold anything. ntfy reads the encoding of RFC 2047.
    private static string Header(string text) =>
        text.Length <= MostTitleBytes && text.All(letter => letter is >= ' ' and <= '~')
            ? text
            : $"=?UTF-8?B?{Convert.ToBase64String(Cut(text, MostTitleBytes))}?=";

    private HttpRequestMessage AsJson(Notice notice) =>
        Request(JsonSerializer.SerializeToUtf8Bytes(notice, MonitorJson.Format), "application/json");

    private HttpRequestMessage AsText(Notice notice)
    {
        HttpRequestMessage request = Request(Cut(notice.Message, MostMessageBytes), "text/plain; charset=utf-8");
        bool alarm = notice.Alarm is not null;
        request.Headers.Add("X-Title", Header(notice.Title));
        request.Headers.Add("X-Priority", alarm ? "high" : "default");
        request.Headers.Add("X-Tags", alarm ? "rotating_light" : "warning");
        request.Headers.Add("X-Sequence-ID", notice.Id);
        return request;
    }

    private HttpRequestMessage Request(byte[] body, string type) => new(HttpMethod.Post, _address)
    {
        Content = new ByteArrayContent(body) { Headers = { ContentType = MediaTypeHeaderValue.Parse(type) } },
    };
}
