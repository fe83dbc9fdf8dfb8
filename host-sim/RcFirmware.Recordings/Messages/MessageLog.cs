using RcFirmware.Core;
using RcFirmware.Recordings.Cells;

namespace RcFirmware.Recordings.Messages;

/// <summary>
/// Messages that no bridge would read: our own nodes', JSON lines, line protocol or a sketch's printout.
/// </summary>
internal sealed class MessageLog : MessageSource
{
    private readonly MessageFile _file;
    private readonly RecordingOptions _options;
    private readonly LogContents _contents = new();

    public MessageLog(MessageFile file, RecordingOptions options, List<string> warnings)
        : base(file.Path)
    {
        (_file, _options) = (file, options);
        IEnumerable<Report?> reports = file.Messages(warnings).Select(each => Report.Of(each.Message, options));
        foreach (Report report in reports.OfType<Report>())
        {
            _contents.Add(report);
        }

        RequireSenders();
        if (_contents.Choose(options) is [_, ..] leftOut)
        {
            warnings.Add($"{Path}: left out, unless --value-column names them: {Names.List(leftOut)}.");
        }

        UseTimes(_contents.HasTimes ? _contents.TimeName : null, options);
        if (!IsTimed && !_contents.NamesSenders)
        {
            warnings.Add($"{Path}: its messages have no times and no senders, so they are read as one device's. "
                + MessageFile.HowToCapture);
        }
    }

    public override IEnumerable<Row> Rows()
    {
        var clocks = new NodeClocks(_options.TimeZone);
        Dictionary<string, string> lastPayloads = [];
        foreach ((int line, Message message) in _file.Messages())
        {
            if (Report.Of(message, _options) is not { } report)
            {
                continue;
            }

            string sender = LogContents.KeyOf(report);
            Measurement[] measurements = [.. _contents.Read(report)];
            if (measurements.Length == 0
                || (report.IsSelfTimed && lastPayloads.GetValueOrDefault(sender) == message.Payload))
            {
                continue;
            }

            lastPayloads[sender] = message.Payload;
            string time = report.RunningSeconds is double running
                ? clocks.TimeOf(sender, running, report.Time)
                : report.Time;
            foreach (Measurement each in measurements)
            {
                yield return RowOf(line, time, _contents.NameOf(report, each), each.Quantity, each.Value);
            }
        }
    }

    private void RequireSenders()
    {
        if (_contents.SenderCount == 0)
        {
            throw new InputException($"{Path} holds messages, but none with a reading.");
        }

        if (_contents.SenderCount > RecordingLimits.Names && _options.NodeColumn is null)
        {
            throw new InputException($"{Path} names more than {RecordingLimits.Names} sensors. "
                + "Choose the field that names them with --node-column, or give --node-column none.");
        }

        if (_options.NodeColumn is not (null or RecordingOptions.None) && !_contents.NamesSenders)
        {
            throw new InputException($"{Path} has no field '{_options.NodeColumn}' to name the nodes.");
        }
    }
}
