using System.Globalization;
using System.Text.Json;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;

namespace RcFirmware.Monitor.Notifying;

/// <summary>What a webhook is sent. Automations know its fields by name, and waiting ones are stored as JSON.</summary>
/// <param name="Id">The same if the notice is ever sent again.</param>
/// <param name="Type">One of <see cref="NoticeTypes"/>.</param>
internal sealed record Notice(
    string Id,
    string Type,
    string Network,
    DateTimeOffset Time,
    string Title,
    string Message,
    IReadOnlyList<string> Nodes)
{
    private const int MostContributions = 5;

    public string? Kind { get; init; }

    public long? Alarm { get; init; }

    public string? Quantity { get; init; }

    public string? Direction { get; init; }

    public double? Limit { get; init; }

    public IReadOnlyList<Contribution>? Contributions { get; init; }

    public static Notice Of(StoredAlarm alarm, IReadOnlyList<Contribution> contributions)
    {
        string first = alarm.First is null ? "" : $", first at {alarm.First}";
        string[] moved =
            [.. contributions.Where(node => node.Change is not null).Take(MostContributions).Select(Moved)];
        string message = $"{alarm.Title} {(alarm.Late ? "by" : "at")} {Phrases.Time(alarm.Start)}{first}."
            + (moved.Length > 0 ? $" Changes: {string.Join(", ", moved)}." : "")
            + (alarm.Ending == Ending.Standing ? "" : " The alarm has since cleared.");
        string id = $"alarm-{alarm.Number}-{alarm.Start.ToUnixTimeSeconds()}";
        string[] nodes = [.. contributions.Select(node => node.Node)];
        string title = $"Alarm in {alarm.Network}: {alarm.Title}";
        return new Notice(id, NoticeTypes.Alarm, alarm.Network, alarm.Start, title, message, nodes)
        {
            Alarm = alarm.Number,
            Quantity = alarm.Quantity,
            Direction = alarm.Direction,
            Limit = alarm.Limit,
            Contributions = contributions,
        };

        string Moved(Contribution node) => string.Create(
            CultureInfo.InvariantCulture,
            $"{node.Node} {node.Change:+0.###;-0.###;0} {Quantities.Unit(alarm.Quantity)}").TrimEnd();
    }

    public static Notice Of(string network, Problem problem, DateTimeOffset now)
    {
        string title = $"Problem in {Phrases.NetworkOrMonitor(network)}: {problem.Title}";
        return new Notice(NewId(), NoticeTypes.Problem, network, now, title, problem.Text, problem.Nodes)
        {
            Kind = JsonNamingPolicy.KebabCaseLower.ConvertName(problem.Kind.ToString()),
        };
    }

    /// <summary>Something that a person should know, and that has no end to tell.</summary>
    public static Notice Info(string network, string title, string message, DateTimeOffset now) =>
        new(NewId(), NoticeTypes.Info, network, now, title, message, []);

    public static Notice Test(DateTimeOffset now) =>
        new(NewId(), NoticeTypes.Test, "", now, "Test from rcnet", "Alarms and problems will arrive here.", []);

    private static string NewId() => Guid.NewGuid().ToString("N");
}
