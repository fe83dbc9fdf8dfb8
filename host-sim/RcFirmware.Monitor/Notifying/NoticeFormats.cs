using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RcFirmware.Monitor.Notifying;

/// <summary>Writes a notice as each kind of server takes it. Names are the user's text, and must stay text.</summary>
internal static partial class NoticeFormats
{
    // ntfy takes a body of over 4,096 bytes for an attachment, and refuses a title of over 1 KB.
    private const int MostNtfyBytes = 4000;
    private const int MostTitleBytes = 500;
    private const int MostNtfyTopicLength = 64;

    // Both limits are in characters, of which there are never more than bytes.
    private const int MostSlackBytes = 4000;
    private const int MostDiscordBytes = 2000;

    // On Gotify's scale, 4 to 7 is a usual message and 8 to 10 an urgent one.
    private const int GotifyAlarmPriority = 8;
    private const int GotifyOtherPriority = 5;

    /// <summary>By the form of the path, since these servers are often self-hosted or behind a proxy.</summary>
    public static NoticeFormat Guess(Uri address) => address switch
    {
        _ when SlackPath().IsMatch(address.AbsolutePath) => NoticeFormat.Slack,
        _ when DiscordPath().IsMatch(address.AbsolutePath) => NoticeFormat.Discord,
        _ when GotifyPath().IsMatch(address.PathAndQuery) => NoticeFormat.Gotify,

        // Home Assistant's cloud webhooks end in one name, as ntfy's topics do.
        { Segments: [_, { Length: <= MostNtfyTopicLength }], Host: not "hooks.nabu.casa" } => NoticeFormat.Text,
        _ => NoticeFormat.Json,
    };

    /// <summary>Unless it is asked to wait, Discord reports success before it has saved the message.</summary>
    public static Uri AddressFor(NoticeFormat format, Uri address) =>
        format == NoticeFormat.Discord && !address.Query.Contains("wait=")
            ? new UriBuilder(address) { Query = $"{address.Query}&wait=true".TrimStart('&') }.Uri
            : address;

    public static HttpRequestMessage Request(NoticeFormat format, Notice notice) => format switch
    {
        NoticeFormat.Text => ForNtfy(notice),
        NoticeFormat.Slack => ForSlack(notice),
        NoticeFormat.Discord => ForDiscord(notice),
        NoticeFormat.Gotify => ForGotify(notice),
        _ => Json(notice),
    };

    private static HttpRequestMessage ForNtfy(Notice notice)
    {
        byte[] body = Encoding.UTF8.GetBytes(Cut(notice.Message, MostNtfyBytes));
        HttpRequestMessage request = Post(body, "text/plain; charset=utf-8");
        request.Headers.Add("X-Title", Header(notice.Title));
        request.Headers.Add("X-Priority", notice.Type == NoticeTypes.Alarm ? "high" : "default");
        request.Headers.Add("X-Tags", notice.Type switch
        {
            NoticeTypes.Alarm => "rotating_light",
            NoticeTypes.Problem => "warning",
            NoticeTypes.AlarmEnded or NoticeTypes.ProblemEnded => "white_check_mark",
            _ => "information_source",
        });
        request.Headers.Add("X-Sequence-ID", notice.Id);
        return request;
    }

    private static HttpRequestMessage ForSlack(Notice notice)
    {
        string text = Cut($"{notice.Title}\n{notice.Message}", MostSlackBytes)
            .Replace("&", "&amp;")
            .Replace("<", "&lt;")
            .Replace(">", "&gt;");
        return Json(new { text, Mrkdwn = false });
    }

    private static HttpRequestMessage ForDiscord(Notice notice)
    {
        string title = Markdown().Replace(Cut(notice.Title, MostTitleBytes), @"\$0");
        string content = Cut($"**{title}**\n{Markdown().Replace(notice.Message, @"\$0")}", MostDiscordBytes);
        return Json(new { content, allowed_mentions = new { Parse = Array.Empty<string>() } });
    }

    private static HttpRequestMessage ForGotify(Notice notice) => Json(new
    {
        notice.Title,
        notice.Message,
        Priority = notice.Type == NoticeTypes.Alarm ? GotifyAlarmPriority : GotifyOtherPriority,
    });

    private static string Cut(string text, int mostBytes)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, new byte[mostBytes], out int fitting, out _);
        return text[..fitting];
    }

    // A header holds only ASCII, and names may hold anything. ntfy reads the encoding of RFC 2047.
    private static string Header(string text) =>
        text.Length <= MostTitleBytes && text.All(letter => letter is >= ' ' and <= '~')
            ? text
            : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(Cut(text, MostTitleBytes)))}?=";

    private static HttpRequestMessage Json(object body) =>
        Post(JsonSerializer.SerializeToUtf8Bytes(body, MonitorJson.Format), "application/json");

    private static HttpRequestMessage Post(byte[] body, string type) => new()
    {
        Method = HttpMethod.Post,
        Content = new ByteArrayContent(body) { Headers = { ContentType = MediaTypeHeaderValue.Parse(type) } },
    };

    // Discord takes Slack's format too, at its own address with /slack added.
    [GeneratedRegex(@"/services/T\w+/B\w+/[^/]+/?$|/webhooks/\d+/[^/]+/slack$")]
    private static partial Regex SlackPath();

    [GeneratedRegex(@"/api(/v\d+)?/webhooks/\d+/[^/]+/?$")]
    private static partial Regex DiscordPath();

    [GeneratedRegex(@"/message/?\?(.*&)?token=")]
    private static partial Regex GotifyPath();

    [GeneratedRegex(@"[\\*_~`|<>\[\]#]")]
    private static partial Regex Markdown();
}
