using System.CommandLine;
using System.CommandLine.Parsing;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Calibrate;

internal sealed class CalibrateCommand : ICommand
{
    private const int ShortestIntervalSlots = 10;

    private readonly Command _command =
        new("calibrate", "Write a settings file from quiet recordings or, with no file, from a model.");
    private readonly Option<string> _every = new("--false-alarm-every")
    {
        HelpName = "TIME",
        Description = "The mean time between false alarms, such as 24h or 30d.",
    };
    private readonly Option<string> _out = new("--out")
    {
        HelpName = "FILE",
        Description = "The settings file to write.",
        DefaultValueFactory = _ => "network.conf",
    };
    private readonly Option<bool> _json = Output.JsonFlag();
    private readonly FalseAlarmsFlag _falseAlarms;
    private readonly GoalFlags _goal;
    private readonly RecordingFlags _recording;
    private readonly ModelFlags _model;

    public CalibrateCommand()
    {
        Array.ForEach<Option>([_every, _out, _json], _command.Add);
        _falseAlarms = new FalseAlarmsFlag(_command);
        _goal = new GoalFlags(_command);
        _recording = new RecordingFlags(_command, ArgumentArity.ZeroOrMore);
        _model = new ModelFlags(_command);
        _model.Settings.Describe("slot", "The time between readings, such as 4s (default: the recording's).")
            .Describe(
                "baseline", "The memory of each node's moving baseline, in slots (default: chosen from the recording).")
            .Describe(
                "statistic",
                "sum, bank or hybrid (default: sum for a model; hybrid for a recording of several sensors).");
    }

    public IReadOnlyList<string> Examples =>
    [
        "rcnet calibrate survey.csv --smallest-change 0.5 --over 15min --false-alarm-every 24h --loss 0.2",
        "rcnet calibrate survey.csv --value-column temperature,humidity --direction temperature:down,humidity:up "
            + "--false-alarm-every 7d",
        "rcnet calibrate log.csv --columns hall,loft --from 2025-01-04 --to 2025-01-06 --direction up "
            + "--false-alarm-every 7d",
        "rcnet calibrate --nodes 10 --shift 0.25 --loss 0.2 --false-alarm-every 30d --out model.conf",
    ];

    public Command Build()
    {
        _command.SetAction(parsed =>
        {
            _recording.CheckOutput(parsed, parsed.GetValue(_out)!, parsed.GetValue(_model.Topology));
            if (parsed.GetValue(_every) is not null)
            {
                Refuse(parsed, [_model.FalseAlarmSlots.Name, "--threshold"], $"cannot be given with {_every.Name}");
            }

            if (_recording.Files(parsed).Length > 0)
            {
                FromRecording(parsed);
            }
            else
            {
                FromModel(parsed);
            }
        });
        return _command;
    }

    private static void Refuse(ParseResult parsed, IEnumerable<string> flags, string cause)
    {
        if (flags.FirstOrDefault(flag => parsed.GetResult(flag) is OptionResult { Implicit: false }) is { } given)
        {
            throw new InputException($"{given} {cause}.");
        }
    }

    private void FromRecording(ParseResult parsed)
    {
        string path = parsed.GetValue(_out)!;
        Refuse(parsed, [_model.Nodes.Name, _model.Slots.Name, _model.Trials.Name], "is for a model, not a recording");
        Refuse(
            parsed,
            RecordingCalibrator.LearntKeys.Select(key => $"--{key}"),
            "cannot be given: it is learnt from the recording");
        SettingsFile settings = QuantityChoice.ToCalibrate(
            _model.Settings.Read(parsed), _recording.ValueColumns(parsed));
        bool page = new DetectionSettings(settings).Task == NodeTask.Page;
        if (page && parsed.GetValue(_every) is null && parsed.GetValue(_model.FalseAlarmSlots) is null)
        {
            throw new InputException("Say how rare false alarms must be, as in --false-alarm-every 24h.");
        }

        Recording recording = _recording.Read(parsed, settings);
        recording.Warnings.ToList().ForEach(Output.Warn);
        NetworkPlan plan = RecordingFlags.Plan(parsed, _model, settings, recording.Nodes);
        double intervalSlots = IntervalSlots(parsed, recording.Slot) ?? double.NaN;
        Dictionary<Quantity, ChangeGoal> goals = _goal.Read(parsed, settings, recording);
        recording = page ? _falseAlarms.Read(parsed).RepeatedIn(recording, intervalSlots) : recording;
        RecordingCalibration calibration = Output.WithProgress(
            "Calibrating", progress => RecordingCalibrator.Run(
                recording, plan, intervalSlots, _model.SeedOf(parsed), progress, goals));
        CalibrationFile.Write(
            path, CalibratedSettingsText.Of(calibration, recording, plan), settings, _model.Settings.Path(parsed));
        string[] warnings = [.. new CalibrateWarnings(recording, calibration, goals).All()];
        if (parsed.GetValue(_json))
        {
            new CalibrateJson(recording, calibration).Print(path, [.. recording.Warnings, .. warnings]);
        }
        else
        {
            new CalibrateReport(recording, calibration).Print(path);
        }

        Array.ForEach(warnings, Output.Warn);
    }

    private void FromModel(ParseResult parsed)
    {
        Refuse(
            parsed,
            _recording.All.Concat(_goal.All).Select(flag => flag.Name),
            "is for a recording, but no file was named");
        string path = parsed.GetValue(_out)!;
        double? everyMs = RecordingFlags.Duration(parsed, _every)?.TotalMilliseconds;
        ModelCalibrationRun.Run(parsed, _model, everyMs, path, parsed.GetValue(_json));
    }

    private double? IntervalSlots(ParseResult parsed, TimeSpan slot)
    {
        if (RecordingFlags.Duration(parsed, _every) is not TimeSpan every)
        {
            return parsed.GetValue(_model.FalseAlarmSlots);
        }

        return every >= slot * ShortestIntervalSlots
            ? every / slot
            : throw new InputException(
                $"{_every.Name} must be at least {ShortestIntervalSlots} slots, "
                + $"which is {Durations.Describe(slot * ShortestIntervalSlots)}, not {Durations.Describe(every)}.");
    }
}
