using RcFirmware.Desktop.Text;
using RcFirmware.Monitor.Hosting;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>The terminal view: the page's answers and its table of nodes, redrawn in place.</summary>
internal static class MonitorScreen
{
    private static readonly Style Good = new(Color.Green);
    private static readonly Style Warning = new(Color.Yellow);
    private static readonly Style Alarm = new(Color.Red, decoration: Decoration.Bold);

    public static bool Available => !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi;

    public static Task ShowAsync(MonitorHost monitor, CancellationToken cancellation) =>
        AnsiConsole.Live(Text.Empty).Overflow(VerticalOverflow.Ellipsis).Cropping(VerticalOverflowCropping.Bottom)
        .StartAsync(async screen =>
        {
            using var beat = new PeriodicTimer(TimeSpan.FromSeconds(1));
            do
            {
                screen.UpdateTarget(new Rows(Draw(monitor.Status(), monitor.Address)));
            }
            while (await beat.WaitForNextTickAsync(cancellation));
        });

    private static IEnumerable<IRenderable> Draw(MonitorStatus status, Uri address)
    {
        MessageCounts counts = status.Messages;
        long skipped = counts.Malformed + counts.Oversized + counts.Unknown + counts.OverLimit + counts.Unstored;
        yield return Plain($"The page is at {address}  Ctrl+C stops the monitor.");
        yield return Plain(
            $"{Words.Describe(status.Broker)} Messages: {counts.Received:N0}, skipped: {skipped:N0}.",
            status.Broker.Connected ? Style.Plain : Warning);
        if (status.HistoryProblem is not null)
        {
            yield return Plain(Words.DescribeHistory(status.HistoryProblem), Warning);
        }

        if (status.Networks.Count == 0)
        {
            yield return Plain("No nodes yet.");
        }

        // Every network's answer stands above the tables, which a small terminal cuts short.
        NetworkStatus[] networks = [.. status.WorstFirst()];
        foreach (NetworkStatus network in networks)
        {
            yield return Headline(network, status.Time);
            foreach (Problem problem in network.Problems.Where(problem => problem.Nodes.Count > 0))
            {
                yield return Plain($"  {problem.Text}", Warning);
            }
        }

        foreach (NetworkStatus network in networks)
        {
            yield return Nodes(network, status);
        }
    }

    private static Text Headline(NetworkStatus network, DateTimeOffset now)
    {
        bool well = network is { Problems: [], Unacknowledged: 0 };
        (string verdict, Style style) = network.Verdict switch
        {
            Verdict.Alarm => ($"ALARM since {network.AlarmSince?.ToLocalTime():yyyy-MM-dd HH:mm:ss}", Alarm),
            Verdict.Quiet => ("no alarm", well ? Good : Warning),
            Verdict.Surveying => ("surveying", Style.Plain),
            Verdict.Waiting => ("waiting for reports", Style.Plain),
            _ => ("cannot tell", Warning),
        };
        string problems = network.Problems.Count > 0 ? $" Problems: {network.Problems.Count}." : "";
        string unseen = network.Unacknowledged > 0 ? $" Alarms to acknowledge: {network.Unacknowledged}." : "";
        string last = network.LastDecision is { } decision
            ? $" Last decision: {Words.Describe(decision)}, {Ago(decision.Time, now)}."
            : "";
        return Plain($"{network.Name}: {verdict}.{problems}{unseen}{last}", style);
    }

    private static Table Nodes(NetworkStatus network, MonitorStatus status)
    {
        Table table = new Table().RoundedBorder();
        bool estimating = network.Nodes.Any(node => node.State?.Estimate is not null);
        table.AddColumns(new TableColumn(Plain(network.Name)), new TableColumn("Status"));
        string[] figures = ["Reading", estimating ? "Estimate" : "Statistic", "Live", "Heard"];
        table.AddColumns([.. figures.Select(heading => new TableColumn(heading).RightAligned().NoWrap())]);
        foreach (NodeStatus node in
            network.Nodes.OrderByDescending(node => node.NeedsAttention).Take(AnsiConsole.Profile.Height))
        {
            NodeState state = node.State ?? new();
            string statistic = state.Threshold is null
                ? $"{state.Statistic:0.00}"
                : $"{state.Statistic:0.00} / {state.Threshold:0.00}";
            table.AddRow(
                Plain(node.Name),
                Condition(node, status.Broker.Connected),
                Plain($"{state.Reading:0.00}"),
                Plain(estimating ? $"{state.Estimate:0.00}" : statistic),
                Plain($"{state.LiveNodes}"),
                Plain(node.LastHeard is { } heard ? Ago(heard, status.Time) : ""));
        }

        return table;
    }

    private static Text Condition(NodeStatus node, bool connected)
    {
        bool alarmed = node.Current && node.AlarmSince is not null;
        string word = alarmed ? "ALARM" : node.Condition.ToString().ToLowerInvariant();
        Style calm = node.NeedsAttention ? Warning : Good;
        Style style = alarmed ? Alarm : calm;
        return connected ? Plain(string.Join(". ", node.Notes.Prepend(word)), style) : Plain("unknown");
    }

    private static string Ago(DateTimeOffset time, DateTimeOffset now) =>
        $"{Durations.Describe(TimeSpan.FromSeconds(Math.Max(0, (long)(now - time).TotalSeconds)))} ago";

    private static Text Plain(string text, Style? style = null) => new(Words.Printable(text), style);
}
