using System.CommandLine;
using RcFirmware.Analysis.Learning;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Review;

/// <summary>One step of <c>monitor --learn</c>, which runs it as a process so that its memory is given back.</summary>
internal sealed class ReviewCommand : ICommand
{
    private readonly Command _command =
        new("review", "Say whether other settings would do better on a recording.") { Hidden = true };
    private readonly Option<string> _every =
        TextFlag.Of("--false-alarm-every", "TIME", "The mean time between false alarms.", "7d");
    private readonly Option<int?> _level =
        NumberFlag.Whole("--settings-level", "That of the oldest firmware.", 1, int.MaxValue);
    private readonly FalseAlarmsFlag _falseAlarms;
    private readonly GoalFlags _goal;
    private readonly RecordingFlags _recording;
    private readonly ModelFlags _model;

    public ReviewCommand()
    {
        Array.ForEach<Option>([_every, _level, Output.JsonFlag()], _command.Add);
        _falseAlarms = new FalseAlarmsFlag(_command);
        _goal = new GoalFlags(_command);
        _recording = new RecordingFlags(_command, ArgumentArity.OneOrMore);
        _model = new ModelFlags(_command);
    }

    public IReadOnlyList<string> Examples => ["rcnet review history.csv --config network.conf --json"];

    public Command Build()
    {
        _command.SetAction(Run);
        return _command;
    }

    private void Run(ParseResult parsed)
    {
        SettingsFile settings = _model.Settings.Read(parsed);
        var plan = new LearningPlan(RecordingFlags.Duration(parsed, _every)!.Value, _goal.Read(parsed))
        {
            FalseAlarms = _falseAlarms.Read(parsed),
            SettingsLevel = parsed.GetValue(_level) ?? int.MaxValue,
        };
        Recording recording = _recording.Read(parsed, settings);
        settings = settings.WithDefault("slot", Durations.Write(recording.Slot));
        NetworkPlan network = RecordingFlags.Plan(parsed, _model, settings, recording.Nodes);
        Output.Json(Learner.Review(recording, network, _model.Settings.Basis(parsed), plan, _model.SeedOf(parsed)));
    }
}
