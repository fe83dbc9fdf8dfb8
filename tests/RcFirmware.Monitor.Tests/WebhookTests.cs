using System.Text;
using System.Text.Json.Nodes;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

/// <summary>Each stand-in refuses what its service's documentation says that the service refuses.</summary>
public sealed class WebhookTests : IDisposable
{
    private const string SlackPath = "/services/T0A1/B0B2/abcdefghijkl";
    private const string DiscordPath = "/api/webhooks/123456/abc-DEF_ghijkl";
    private const string GotifyPath = "/message?token=Abcdefghijkl";

    private static readonly Notice Alarm = Notice.Test(TestClock.Start) with
    {
        Type = NoticeTypes.Alarm,
        Title = "Alarm in a_b*c",
        Message = "<!channel> & @everyone " + string.Concat(Enumerable.Repeat("🔥", 3000)),
    };

    private readonly Receiver _receiver = new();

    public void Dispose() => _receiver.Dispose();

    [Theory]
    [InlineData("https://ntfy.example/my-topic", "Text")]
    [InlineData("https://ntfy.example/message?auth=abc", "Text")]
    [InlineData("https://ntfy.example/aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "Json")]
    [InlineData("https://hooks.nabu.casa/short", "Json")]
    [InlineData("http://home.example:8123/api/webhook/123", "Json")]
    [InlineData("https://slack.example" + SlackPath, "Slack")]
    [InlineData("https://discord.example" + DiscordPath + "?thread_id=7", "Discord")]
    [InlineData("https://discord.example/api/v10/webhooks/1/a", "Discord")]
    [InlineData("https://discord.example" + DiscordPath + "/slack", "Slack")]
    [InlineData("https://push.example" + GotifyPath, "Gotify")]
    [InlineData("https://home.example/gotify" + GotifyPath, "Gotify")]
    public void The_address_decides_the_format(string address, string format) =>
        Assert.Equal(format, NoticeFormats.Guess(new(address)).ToString());

    [Fact]
    public async Task An_ntfy_topic_gets_plain_text_within_its_limit_and_the_rest_in_headers()
    {
        var webhook = new Webhook(new($"http://:tk_a%40b@{_receiver.Host}/my-topic"), format: null);
        Notice notice = Alarm with { Title = "Café\r\nX-Email: x", Message = "x" + new string('é', 3000) };

        await webhook.PostAsync(notice, default);
        await webhook.PostAsync(notice with { Type = NoticeTypes.AlarmEnded, Alarm = 1 }, default);

        WebCall post = _receiver.Taken.First();
        Assert.Equal(notice.Message[..2000], post.Body);
        Assert.Equal($"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(notice.Title))}?=", post.Headers["X-Title"]);
        Assert.Equal($"Basic {Convert.ToBase64String(":tk_a@b"u8)}", post.Headers["Authorization"]);
        Assert.Equal(["high", "default"], _receiver.Taken.Select(each => each.Headers["X-Priority"]));
    }

    [Fact]
    public async Task Slack_gets_text_that_mentions_no_one()
    {
        _receiver.Answer = call => Field(call, "text") is null ? new(400, "no_text") : new(200, "ok");

        JsonNode post = (await AcceptedAsync(SlackPath, whenJson: "\"no_text\"")).Json;

        Assert.StartsWith("Alarm in a_b*c\n&lt;!channel&gt; &amp; @everyone 🔥", (string)post["text"]);
        Assert.False((bool)post["mrkdwn"]);
    }

    [Fact]
    public async Task Discord_gets_content_within_its_limit_and_is_asked_to_confirm()
    {
        _receiver.Answer = call => Field(call, "content") switch
        {
            null => new(400, """{"message": "Cannot send an empty message", "code": 50006}"""),
            { Length: > 2000 } => new(400, """{"message": "Invalid Form Body", "code": 50035}"""),
            _ => new(200, "{}"),
        };

        WebCall post = await AcceptedAsync(DiscordPath + "?thread_id=7", whenJson: "\"Cannot send an empty message\"");

        Assert.StartsWith("**Alarm in a\\_b\\*c**\n\\<!channel\\> & @everyone 🔥", (string)post.Json["content"]);
        Assert.EndsWith("🔥", (string)post.Json["content"]);
        Assert.Equal("""{"parse":[]}""", post.Json["allowed_mentions"].ToJsonString());
        Assert.Equal(DiscordPath + "?thread_id=7&wait=true", post.PathAndQuery);
    }

    [Fact]
    public async Task Gotify_gets_a_message_with_a_priority()
    {
        const string Refusal = """{"error":"Bad Request","errorCode":400,"errorDescription":"Field 'message' is required"}""";
        _receiver.Answer = call => Field(call, "message") is null ? new(400, Refusal) : new(200, "{}");

        Reply asText = await new Webhook(_receiver.At(GotifyPath), NoticeFormat.Text).PostAsync(Alarm, default);
        await new Webhook(_receiver.At(GotifyPath), format: null).PostAsync(Alarm, default);

        Assert.Equal("it answered with status 400, and said \"Field 'message' is required\"", asText.Reason);
        WebCall post = Assert.Single(_receiver.Taken);
        Assert.Equal((GotifyPath, Alarm.Title, 8), (post.PathAndQuery, (string)post.Json["title"], (int)post.Json["priority"]));
    }

    [Theory]
    [InlineData(302, "", "Refused", "it has moved to another address (status 302)")]
    [InlineData(404, "No /api/webhook/secret-id\r\nor secret-id", "Refused", "it answered with status 404, and said \"No …  or …\"")]
    [InlineData(413, "<html>secret</html>", "Rejected", "it answered with status 413")]
    [InlineData(429, "[1]", "Unavailable", "it limits how much may be sent (status 429), and said \"[1]\"")]
    public async Task A_reason_is_one_line_with_no_secret(int status, string body, string kind, string reason)
    {
        _receiver.Answer = _ => new(status, body);

        Reply reply = await new Webhook(_receiver.HomeAssistant, format: null).PostAsync(Alarm, default);

        Assert.Equal((kind, reason), (reply.Kind.ToString(), reply.Reason));
    }

    [Theory]
    [InlineData("120", 120)]
    [InlineData("Sat, 14 Mar 2026 09:31:30 GMT", 90)]
    [InlineData("9999999", 3600)]
    public async Task Retry_after_is_seconds_or_a_date_by_the_servers_clock(string header, int seconds)
    {
        _receiver.Answer = _ => new(503, "", ("Retry-After", header), ("Date", "Sat, 14 Mar 2026 09:30:00 GMT"));

        Reply reply = await new Webhook(_receiver.HomeAssistant, format: null).PostAsync(Alarm, default);

        Assert.Equal(TimeSpan.FromSeconds(seconds), reply.RetryAfter);
    }

    private static string Field(WebCall call, string name) => call.Headers["Content-Type"] == "application/json" ? (string)call.Json[name] : null;

    /// <param name="whenJson">The reason that the stand-in gives for the general format.</param>
    private async Task<WebCall> AcceptedAsync(string path, string whenJson)
    {
        Assert.EndsWith(whenJson, (await new Webhook(_receiver.At(path), NoticeFormat.Json).PostAsync(Alarm, default)).Reason);
        Assert.Equal(ReplyKind.Accepted, (await new Webhook(_receiver.At(path), format: null).PostAsync(Alarm, default)).Kind);
        return Assert.Single(_receiver.Taken);
    }
}
