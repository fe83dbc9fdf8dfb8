using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Http;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Monitor.Tests;

public class SignInTests
{
    private const string Token = "correct-horse-battery";

    private readonly ConcurrentQueue<MonitorEvent> _events = [];

    [Fact]
    public async Task The_cookie_is_not_the_token_and_lasts_until_the_token_changes()
    {
        HttpContext signingIn = await VisitAsync(Token, request =>
        {
            (request.Method, request.ContentType) = ("POST", "application/x-www-form-urlencoded");
            request.Form = new FormCollection(new() { ["token"] = Token });
        });
        string cookie = CookieSetBy(signingIn);

        Assert.DoesNotContain(Token, cookie);
        Assert.Equal(204, (await VisitAsync(Token, request => request.Headers.Cookie = cookie)).Response.StatusCode);
        Assert.Empty(_events);

        HttpContext refused = await VisitAsync("another-token-entirely", request => request.Headers.Cookie = cookie);
        Assert.Equal((401, "rcnet-0="), (refused.Response.StatusCode, CookieSetBy(refused)));
        Assert.Equal("192.0.2.7", Assert.IsType<WrongToken>(Assert.Single(_events)).Visitor);
    }

    [Fact]
    public async Task A_released_cookie_that_holds_the_token_is_exchanged()
    {
        HttpContext visit = await VisitAsync(Token, request => request.Headers.Cookie = $"rcnet-0={Token}");

        Assert.Equal(204, visit.Response.StatusCode);
        Assert.StartsWith("rcnet-0=v1.", CookieSetBy(visit));
    }

    [Fact]
    public void An_address_gets_one_guess_a_second_and_holds_up_no_other()
    {
        var clock = new SteppedClock();
        var limit = new GuessLimit(clock);
        (IPAddress guesser, IPAddress owner) = (IPAddress.Parse("192.0.2.7"), IPAddress.Parse("192.0.2.8"));

        double?[] waits = [.. Enumerable.Range(0, 12).Select(_ => limit.WaitFor(guesser, right: false)?.TotalSeconds)];

        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, null, null], waits);
        Assert.Null(limit.WaitFor(guesser, right: true));
        Assert.Equal(TimeSpan.Zero, limit.WaitFor(owner, right: true));
        clock.Seconds = 4;
        Assert.Equal(TimeSpan.FromSeconds(6), limit.WaitFor(guesser, right: true));
        clock.Seconds = 10;
        Assert.Equal(TimeSpan.Zero, limit.WaitFor(guesser, right: true));
    }

    private static string CookieSetBy(HttpContext visit) => visit.Response.Headers.SetCookie.ToString().Split(';')[0];

    // Each visit meets a new monitor, as after a restart. One that is let in gets 204.
    private async Task<HttpContext> VisitAsync(string token, Action<HttpRequest> prepare)
    {
        var options =
            new MonitorOptions { Broker = Site.BrokerAt("127.0.0.1"), AccessToken = token, Observer = _events.Enqueue };
        var visit = new DefaultHttpContext { Request = { Method = "GET", Path = "/" } };
        visit.Connection.RemoteIpAddress = IPAddress.Parse("192.0.2.7");
        prepare(visit.Request);
        await new AccessControl(options).AdmitAsync(visit, admitted =>
        {
            admitted.Response.StatusCode = 204;
            return Task.CompletedTask;
        });
        return visit;
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
