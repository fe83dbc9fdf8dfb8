using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Sources;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// JSON lines, a capture by <c>mosquitto_sub</c> or a sketch's printout, as a table with a row for each measurement.
/// </summary>
internal sealed class MessageLog : RowSource
{
    private const int LinesJudged = 200;
    private const string Capture = "mosquitto_sub -F '%I %t %p' captures each message's time and topic.";

    private readonly StreamReader _text;
    private readonly RecordingOptions _options;
    private readonly Census _census = new();
    private readonly bool _timed;
    private bool _reportsOnChange;

    public MessageLog(string path, StreamReader text, RecordingOptions options, List<string> warnings)
        : base(path)
    {
        (_text, _options) = (text, options);
        TakeCensus(warnings);
        if (_census.SenderCount > RecordingLimits.Names && options.NodeColumn is null)
        {
            throw new InputException($"{path} names more than {RecordingLimits.Names} sensors. "
                + "Choose the field that names them with --node-column, or give --node-column none.");
        }

        if (_census.Choose(options) is [_, ..] leftOut)
        {
            warnings.Add($"{path}: left out, unless --value-column names them: {Names.List(leftOut)}.");
        }

        _timed = _census.HasTimes && options.TimeColumns is not [RecordingOptions.None];
        RequireWhatWasNamed();
        if (!_timed && !_census.NamesSenders)
        {
            warnings.Add(
                $"{path}: its messages have no times and no senders, so they are read as one device's. {Capture}");
        }
    }

    public override string[] Header =>
        [.. _timed ? [_census.TimeName] : Array.Empty<string>(), "node", "quantity", "value"];

    /// <summary>Whether most lines at the start of a file are messages.</summary>
    public static bool IsOne(string opening)
    {
        string[] lines =
            [.. opening.Split('\n', '\r').Where(line => line.Trim() is not ([] or ['#', ..])).TakeLast(LinesJudged)];
        return lines.Count(line => Message.Parse(line) is not null) > lines.Length / 2;
    }

    public override RecordingOptions Refine(RecordingOptions options) => options with
    {
        TimeColumns = [_timed ? _census.TimeName : RecordingOptions.None],
        NodeColumn = "node",
        Hold = options.Hold ?? (_timed && _reportsOnChange),
        DecimalComma = options.DecimalComma ?? false,
    };

    public override IEnumerable<Row> Rows()
    {
        var clocks = new NodeClocks(_options.TimeZone);
        Dictionary<string, string> lastPayloads = [];
        Dictionary<string, HashSet<(string Node, string Quantity)>> heard = [];
        foreach ((int line, _, Message? message) in Lines())
        {
            if (message is null || Report.Of(message, _options) is not { } report)
            {
                continue;
            }

            string sender = Census.KeyOf(report);
            if (report.IsSelfTimed && lastPayloads.GetValueOrDefault(sender) == message.Payload)
            {
                continue;
            }

            heard.TryAdd(sender, []);
            bool endsHold = report.Kind == ReportKind.Offline && report.Time.Length > 0;
            (string Node, string Quantity, string Value)[] cells = endsHold
                ? [.. heard[sender].Select(series => (series.Node, series.Quantity, "unavailable"))]
                : [.. _census.Read(report).Select(each => (_census.NameOf(report, each), each.Quantity, each.Value))];
            if (cells.Length == 0)
            {
                continue;
            }

            lastPayloads[sender] = message.Payload;
            string time = report.RunningSeconds is double running
                ? clocks.TimeOf(sender, running, report.Time)
                : report.Time;
            foreach ((string node, string quantity, string value) in cells)
            {
                heard[sender].Add((node, quantity));
                yield return new Row(line, _timed ? [time, node, quantity, value] : [node, quantity, value]);
            }
        }
    }

    private void TakeCensus(List<string> warnings)
    {
        var damaged = new Faults(Path);
        var others = new Faults(Path);
        foreach ((int line, string text, Message? message) in Lines())
        {
            if (message is null && LeadingTime.Of(text) is not { Rest: "" })
            {
                others.Add(line, $"{Cell.Quote(text)} is not a message");
            }
            else if (message is { Fields: null } && !Topics.IsService(message.Topic))
            {
                damaged.Add(
                    line,
                    $"{Cell.Quote(message.Payload)} is not whole JSON",
                    "Each message must be on one line, as jq -c writes it.");
            }
            else if (message is not null && Report.Of(message, _options) is { } report)
            {
                _census.Add(report);
                _reportsOnChange |= Topics.ReportsOnChange(message.Topic);
            }
        }

        damaged.Report(_census.Reports, "messages", warnings);
        others.Warn("lines", warnings);
        if (_census.SenderCount == 0)
        {
            throw new InputException($"{Path} holds messages, but none with a reading.");
        }
    }

    private void RequireWhatWasNamed()
    {
        if (_options.NodeColumn is not (null or RecordingOptions.None) && !_census.NamesSenders)
        {
            throw new InputException($"{Path} has no field '{_options.NodeColumn}' to name the nodes.");
        }

        if (!_timed && _options.TimeColumns is not ([] or [RecordingOptions.None]))
        {
            throw new InputException($"{Path} has no field '{Names.List(_options.TimeColumns)}' to give the times.");
        }

        if (!_timed && _options.Slot is null)
        {
            throw new InputException(
                $"{Path}: its messages have no times. Give the time between a sensor's messages, "
                + $"as in --slot 60s. {Capture}");
        }
    }

    private IEnumerable<(int Line, string Text, Message? Message)> Lines()
    {
        StreamReader text = Rewind(_text);
        for (int line = 1; text.ReadLine() is string content; line++)
        {
            if (content.Trim() is not ([] or ['#', ..] or "[" or "]"))
            {
                yield return (line, content, Message.Parse(content));
            }
        }
    }
}
