using RcFirmware.Core;
using RcFirmware.Recordings.Cells;
using RcFirmware.Recordings.Sources;

namespace RcFirmware.Recordings.Messages;

/// <summary>Messages, as a table with a row for each measurement.</summary>
internal abstract class MessageSource(string path) : RowSource(path)
{
    private string? _timeName;

    public override string[] Header => [.. new[] { _timeName }.OfType<string>(), "node", "quantity", "value"];

    protected bool IsTimed => _timeName is not null;

    public override RecordingOptions Refine(RecordingOptions options) => options with
    {
        TimeColumns = [_timeName ?? RecordingOptions.None],
        NodeColumn = "node",
        DecimalComma = options.DecimalComma ?? false,
    };

    /// <param name="timeName">The field that holds the times. Null if the messages have none.</param>
    protected void UseTimes(string? timeName, RecordingOptions options)
    {
        _timeName = options.TimeColumns is [RecordingOptions.None] ? null : timeName;
        if (!IsTimed && options.TimeColumns is not ([] or [RecordingOptions.None]))
        {
            throw new InputException($"{Path} has no field '{Names.List(options.TimeColumns)}' to give the times.");
        }

        if (!IsTimed && options.Slot is null)
        {
            throw new InputException(
                $"{Path}: its messages have no times. Give the time between a sensor's messages, "
                + $"as in --slot 60s. {MessageFile.HowToCapture}");
        }
    }

    protected Row RowOf(int line, string time, string node, string quantity, string value) =>
        new(line, IsTimed ? [time, node, quantity, value] : [node, quantity, value]);
}
