using System.CommandLine;
using RcFirmware.Analysis.Learning;
using RcFirmware.Core;
using RcFirmware.Recordings.Reading;

namespace RcFirmware.Cli;

/// <summary><c>--false-alarms</c>, by which the monitor passes on the alarms that were marked false.</summary>
internal sealed class FalseAlarmsFlag
{
    private readonly Option<string> _flag = new("--false-alarms") { Hidden = true };

    public FalseAlarmsFlag(Command command) => command.Add(_flag);

    public FalseAlarms Read(ParseResult parsed) => new([.. parsed.GetValue(_flag)?.Split(',').Select(Period) ?? []]);

    private (DateTime From, DateTime To) Period(string text) =>
        text.Split('/').Select(time => RecordingReader.ParseTime(time, zone: null)).ToArray() is [{ } from, { } to]
            ? (from, to)
            : throw new InputException($"{_flag.Name} must give each as two times, FROM/TO, not '{text}'.");
}
