using System.CommandLine;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Recordings;

namespace RcFirmware.Cli.Commands.Calibrate;

/// <summary><c>--smallest-change</c> and <c>--over</c>, by which the user says what matters.</summary>
internal sealed class GoalFlags
{
    private readonly Option<string> _size = new("--smallest-change")
    {
        HelpName = "SIZE",
        Description = "The least change that matters, in the sensors' units: 0.5, or temperature:0.5,humidity:3.",
    };

    private readonly Option<string> _over = new("--over")
    {
        HelpName = "TIME",
        Description = "The longest that this change may take to happen, such as 15min (default: it is sudden).",
    };

    public GoalFlags(Command command) => Array.ForEach(All, command.Add);

    public Option[] All => [_size, _over];

    /// <summary>For each of the settings' quantities that has a size.</summary>
    public Dictionary<Quantity, ChangeGoal> Read(ParseResult parsed, SettingsFile settings, Recording recording)
    {
        TimeSpan? over = RecordingFlags.Duration(parsed, _over);
        if (parsed.GetValue(_size) is not { } sizes)
        {
            return over is null ? [] : throw new InputException($"{_over.Name} needs {_size.Name}.");
        }

        var detection = new DetectionSettings(settings);
        if (detection.Task != NodeTask.Page || detection.Model == ChangeModel.Variance)
        {
            throw new InputException($"{_size.Name} is for task = page, looking for a change of level.");
        }

        if (over > recording.Duration)
        {
            throw new InputException(
                $"{_over.Name} is longer than the recording's {Durations.Describe(recording.Duration)}.");
        }

        int overSlots = Math.Max(1, (int)Math.Round((over ?? TimeSpan.Zero) / recording.Slot));
        return BySize(sizes, Quantities.In(settings))
            .ToDictionary(item => item.Quantity, item => new ChangeGoal(item.Size, overSlots));
    }

    private IEnumerable<(Quantity Quantity, double Size)> BySize(string sizes, Quantity[] quantities)
    {
        if (!sizes.Contains(':'))
        {
            return quantities.Select(quantity => (quantity, Size(sizes)));
        }

        (Quantity Quantity, double)[] named = [.. sizes.Split(',').Select(item => item.Split(':', 2)).Select(parts =>
            (Named(parts[0], quantities), Size(parts.ElementAtOrDefault(1) ?? "")))];
        return named.DistinctBy(item => item.Quantity).Count() == named.Length
            ? named
            : throw new InputException($"{_size.Name} names a quantity twice.");
    }

    private Quantity Named(string name, Quantity[] quantities)
    {
        string? ours = QuantityNames.MentionedIn(name.Trim());
        return Array.FindIndex(quantities, quantity => Quantities.NameOf(quantity) == ours) is >= 0 and int index
            ? quantities[index]
            : throw new InputException($"{_size.Name} names '{name}', which --value-column does not.");
    }

    private double Size(string text) => Literal.Number(text.Trim()) is > 0 and < 1e15 and double size
        ? size
        : throw new InputException(
            $"{_size.Name} must be a number above 0, with no unit, not '{text}'. Use --direction for a fall.");
}
