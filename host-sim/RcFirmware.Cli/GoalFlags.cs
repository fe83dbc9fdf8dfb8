using System.CommandLine;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli;

/// <summary><c>--smallest-change</c> and <c>--over</c>, by which the user says what matters.</summary>
internal sealed class GoalFlags
{
    private readonly Option<string> _size = TextFlag.Of(
        "--smallest-change",
        "SIZE",
        "The least change that matters, in the sensors' units: 0.5, or temperature:0.5,humidity:3.");

    private readonly Option<string> _over = TextFlag.Of(
        "--over", "TIME", "The longest that this change may take to happen, such as 15min (default: it is sudden).");

    public GoalFlags(Command command) => Array.ForEach(All, command.Add);

    public Option[] All => [_size, _over];

    /// <summary>What to tell a user whose settings come from a goal alone.</summary>
    public static string Promise(Goal goal) =>
        $"The nodes look for {goal.Describe()} in the mean of their sensors. Nothing is known about false alarms yet: "
        + "--learn, or a survey and rcnet calibrate, finds that out.";

    /// <summary>Null if the flags state none.</summary>
    public Goal? Read(ParseResult parsed)
    {
        TimeSpan? over = RecordingFlags.Duration(parsed, _over);
        if (parsed.GetValue(_size) is not { } sizes)
        {
            return over is null ? null : throw new InputException($"{_over.Name} needs {_size.Name}.");
        }

        return new Goal(sizes.Contains(':') ? ByQuantity(sizes) : Size(sizes), over ?? TimeSpan.Zero);
    }

    /// <summary>A goal that is to give the settings. No flag may then set what it chooses.</summary>
    public Goal? ReadAlone(ParseResult parsed, SettingsFile given)
    {
        Goal? goal = Read(parsed);
        return goal is not null
            && Array.Find(given.ToArray(), setting => setting.IsFlag && FittedKeys.Contains(setting.Key)) is { } fitted
                ? throw new InputException($"--{fitted.Key} cannot be given with {_size.Name}, which chooses it.")
                : goal;
    }

    /// <summary>For each of the settings' quantities that has a size.</summary>
    public Dictionary<Quantity, ChangeGoal> Read(ParseResult parsed, SettingsFile settings, Recording recording)
    {
        if (Read(parsed) is not { } goal)
        {
            return [];
        }

        var detection = new DetectionSettings(settings);
        if (detection.Task != NodeTask.Page || detection.Model == ChangeModel.Variance)
        {
            throw new InputException($"{_size.Name} is for task = page, looking for a change of level.");
        }

        if (goal.Over > recording.Duration)
        {
            throw new InputException(
                $"{_over.Name} is longer than the recording's {Durations.Describe(recording.Duration)}.");
        }

        Quantity[] quantities = Quantities.In(settings);
        if (goal.Named.Except(quantities.Select(Quantities.NameOf)).FirstOrDefault() is { } other)
        {
            throw new InputException($"{_size.Name} names '{other}', which --value-column does not.");
        }

        return quantities.Where(quantity => goal.SizeOf(quantity) is not null).ToDictionary(
            quantity => quantity,
            quantity => new ChangeGoal(goal.SizeOf(quantity)!.Value, goal.OverSlots(recording.Slot)));
    }

    private string ByQuantity(string sizes)
    {
        (string Quantity, string Size)[] named = [.. sizes.Split(',').Select(item => item.Split(':', 2))
            .Select(parts => (Named(parts[0]), Size(parts.ElementAtOrDefault(1) ?? "")))];
        return named.DistinctBy(item => item.Quantity).Count() == named.Length
            ? string.Join(',', named.Select(item => $"{item.Quantity}:{item.Size}"))
            : throw new InputException($"{_size.Name} names a quantity twice.");
    }

    private string Named(string name) => QuantityNames.MentionedIn(name.Trim())
        ?? throw new InputException($"{_size.Name} names '{name}', which is not temperature, humidity or pressure.");

    private string Size(string text) => Literal.Number(text.Trim()) is > 0 and < 1e15 and double size
        ? FormattableString.Invariant($"{size:G15}")
        : throw new InputException(
            $"{_size.Name} must be a number above 0, with no unit, not '{text}'. Use --direction for a fall.");
}
