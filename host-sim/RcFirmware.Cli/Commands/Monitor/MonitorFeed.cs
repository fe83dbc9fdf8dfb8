using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Microsoft.Win32.SafeHandles;
using RcFirmware.Monitor;
using RcFirmware.Monitor.Broker;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Notifying;
using RcFirmware.Monitor.Web;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>
/// Prints the monitor's events line by line. A slow reader loses lines, but never holds up the monitor.
/// </summary>
/// <param name="everything">Carry states and survey readings too.</param>
internal sealed class MonitorFeed(bool everything)
{
    private const int Capacity = 10_000;

    private readonly Channel<MonitorEvent> _waiting = Channel.CreateBounded<MonitorEvent>(Capacity);
    private int _dropped;

    public void Add(MonitorEvent happened)
    {
        bool routine = happened is NodeHeard { Message: not StatusMessage };
        if (routine && !everything)
        {
            return;
        }

        // Half of the queue is kept free for decisions and other rare news.
        if ((routine && _waiting.Reader.Count >= Capacity / 2) || !_waiting.Writer.TryWrite(happened))
        {
            Interlocked.Increment(ref _dropped);
        }
    }

    public Task PrintLogAsync(TextWriter output, Uri address, CancellationToken cancellation) =>
        PrintAsync(
            output, $"The page is at {address}", Sentence, dropped => $"{dropped} lines were dropped.", cancellation);

    /// <summary>Ends when the reader closes the pipe.</summary>
    public async Task PrintJsonAsync(Uri address, CancellationToken cancellation)
    {
        const int BrokenPipe = 32;
        try
        {
            var output = new StreamWriter(StandardOutput());
            string started = Line("started", DateTimeOffset.UtcNow, new { address });
            await PrintAsync(output, started, Json, Dropped, cancellation);
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            // As when piped to `head`.
        }

        static string Dropped(int lines) => Line("dropped", DateTimeOffset.UtcNow, new { lines });
    }

    // The console's own stream hides a closed pipe, and the monitor would run on unseen.
    private static Stream StandardOutput() =>
        !OperatingSystem.IsWindows()
        && new FileStream(
            new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();

    private static string Sentence(MonitorEvent happened) =>
        Words.Printable($"{MonitorJson.Iso(happened.Time)} {Describe(happened)}");

    private static string Describe(MonitorEvent happened) => happened switch
    {
        BrokerChanged { Broker: var broker } => Words.Describe(broker),
        DecisionStored { Decision: var decision } => $"{decision.Network} decided: {Words.Describe(decision)}.",
        NodeHeard { Message: StatusMessage status } => $"{status.Network}: {status.Node} is {Word(status)}.",
        ProblemFound found => $"{Phrases.NetworkOrMonitor(found.Network)} has a problem: {found.Problem.Text}",
        ProblemEnded { Problem.Nodes: [] } ended =>
            $"{Phrases.NetworkOrMonitor(ended.Network)}: a problem has ended: {ended.Problem.Title}.",
        ProblemEnded { Problem: var problem } ended =>
            $"{ended.Network}: a problem has ended for {Phrases.List(problem.Nodes)}: {problem.Title}.",
        HistoryChanged { Problem: var problem } => Words.DescribeHistory(problem),
        WrongToken wrong => $"A wrong access token came from {wrong.Visitor}.",
        _ => happened.ToString(),
    };

    private static string Json(MonitorEvent happened) => happened switch
    {
        BrokerChanged { Broker: var broker } => Line("broker", happened.Time, broker),
        DecisionStored { Decision: var decision } => Line("decision", happened.Time, decision),
        NodeHeard { Message: StatusMessage status } =>
            Line("status", happened.Time, new { status.Network, status.Node, Status = Word(status) }),
        NodeHeard { Message: StateMessage state } =>
            Line("state", happened.Time, new { state.Network, state.Node }, state.State),
        NodeHeard { Message: SurveyMessage survey } => Line(
            "reading",
            happened.Time,
            new { survey.Network, survey.Node, survey.Reading, survey.Quantity, survey.Readings }),
        ProblemFound found => Line("problem", happened.Time, new { found.Network }, found.Problem),
        ProblemEnded { Problem: var problem } ended =>
            Line("problem-ended", happened.Time, new { ended.Network, problem.Kind, problem.Nodes, problem.Title }),
        HistoryChanged { Problem: var problem } => Line("history", happened.Time, new { problem }),
        WrongToken wrong => Line("wrong-token", happened.Time, new { wrong.Visitor }),
        _ => throw new ArgumentOutOfRangeException(nameof(happened)),
    };

    private static string Word(StatusMessage status) =>
        status.Online switch { true => "online", false => "offline", null => "retired" };

    private static string Line(string type, DateTimeOffset time, params object[] parts)
    {
        var line = new JsonObject { ["type"] = type, ["time"] = MonitorJson.Iso(time) };
        foreach ((string name, JsonNode? value) in
            parts.SelectMany(part => JsonSerializer.SerializeToNode(part, MonitorJson.Format)!.AsObject()))
        {
            line[name] = value?.DeepClone();
        }

        return line.ToJsonString();
    }

    private async Task PrintAsync(
        TextWriter output,
        string first,
        Func<MonitorEvent, string> format,
        Func<int, string> formatDropped,
        CancellationToken cancellation)
    {
        output.WriteLine(first);
        do
        {
            while (!cancellation.IsCancellationRequested && _waiting.Reader.TryRead(out MonitorEvent? happened))
            {
                output.WriteLine(format(happened));
                if (Interlocked.Exchange(ref _dropped, 0) is > 0 and int dropped)
                {
                    output.WriteLine(formatDropped(dropped));
                }
            }

            output.Flush();
        }
        while (await _waiting.Reader.WaitToReadAsync(cancellation));
    }
}
