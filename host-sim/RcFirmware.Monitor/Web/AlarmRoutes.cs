using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Monitor.Watching;

namespace RcFirmware.Monitor.Web;

/// <summary>One alarm in full, and what a person can say of it.</summary>
internal sealed class AlarmRoutes(Watcher watcher)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Get("/api/alarms/{number:int}", DescribeAsync);
        routes.Post("/api/alarms/{number:int}/acknowledge", context => ReviewAsync(context, Review.Acknowledged));
        routes.Post("/api/alarms/{number:int}/false", context => ReviewAsync(context, Review.False));
        routes.Post("/api/alarms/acknowledge", AcknowledgeAllAsync);
        routes.Post("/api/gaps/acknowledge", AcknowledgeGapsAsync);
    }

    private static StoredAlarm Find(HttpContext context, SqliteConnection history) =>
        Alarms.Find(history, context.Number())
            ?? throw new KeyNotFoundException($"There is no alarm {context.Number()}.");

    private Task DescribeAsync(HttpContext context) => context.JsonAsync(watcher.History.Read(history =>
    {
        StoredAlarm alarm = Find(context, history);
        return new
        {
            Alarm = alarm,
            Contributions = Contributions.Of(history, alarm),
            Decisions = Decisions.OfAlarm(history, alarm.Number).TakeLast(100).ToArray(),
            Around = Around(alarm),
        };
    }));

    private Period Around(StoredAlarm alarm)
    {
        Period during = alarm.During(watcher.Now);
        Period around = AlarmPeriods.Shown(during, watcher.SlotOf(alarm.Network));
        return around with { To = Period.Earlier(around.To, Period.Later(watcher.Now, during.To)) };
    }

    private Task ReviewAsync(HttpContext context, Review review)
    {
        watcher.History.Write(history =>
        {
            StoredAlarm alarm = Find(context, history);
            Alarms.SetReview(history, alarm.Number, review);
            QuietPeriods.RemoveAround(history, alarm.Number);
            if (review == Review.False)
            {
                var quiet = new QuietTime(history, alarm.Network, watcher.SlotOf(alarm.Network), watcher.Now);
                QuietPeriods.Add(history, alarm.Network, quiet.Around(alarm), alarm.Number);
            }
        });
        return DescribeAsync(context);
    }

    private Task AcknowledgeAllAsync(HttpContext context)
    {
        (string network, long upTo) =
            (StatusRoutes.NetworkOf(context, watcher), context.Whole("upTo") ?? long.MaxValue);
        return context.JsonAsync(
            new { Acknowledged = watcher.History.Write(history => Alarms.AcknowledgeAll(history, network, upTo)) });
    }

    private Task AcknowledgeGapsAsync(HttpContext context)
    {
        string network = StatusRoutes.NetworkOf(context, watcher);
        return context.JsonAsync(
            new { Acknowledged = watcher.History.Write(history => Gaps.Acknowledge(history, network)) });
    }
}
