using System.CommandLine;
using System.Diagnostics;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Cli.Commands.Node;

/// <summary>Where a desktop node's readings come from.</summary>
internal sealed class SensorFlags(LiveFlags live)
{
    private readonly Option<string[]> _readings = new("--readings")
    {
        Description = "A file that holds the current readings, or - for one line of standard input each slot. "
            + "Repeat it as QUANTITY:FILE for a file each. By default the sensor is synthetic.",
        HelpName = "FILE",
    };

    private readonly Option<string> _changeAt = new("--change-at")
    {
        Description = "When the synthetic sensor changes, from the start, such as 90s (default: never).",
        HelpName = "TIME",
    };

    private readonly Option<double?> _changeBy =
        NumberFlag.Real(
            "--change-by",
            "Its step, in the first quantity's units (default: the change that the settings look for).",
            -1e9,
            1e9);

    private readonly Option<double?> _noise =
        NumberFlag.Real(
            "--noise", "Its standard deviation, in the sensor's units (default: the settings' sigma).", 0, 1e9);

    private readonly Option<int?> _seed =
        NumberFlag.Whole("--seed", "Makes its noise the same in every run.", int.MinValue, int.MaxValue);

    private Option[] Synthetic => [_changeAt, _changeBy, _noise, _seed];

    public void AddTo(Command command) => Array.ForEach([_readings, .. Synthetic], command.Add);

    public string Describe(ParseResult parsed) => Sources(parsed) switch
    {
        [] => "a synthetic sensor",
        [(_, "-")] => "standard input",
        var files => string.Join(" and ", files.Select(file => file.Path)),
    };

    /// <summary>Files that name their quantities say what the node measures, unless the settings do.</summary>
    public SettingsFile Complete(SettingsFile settings, ParseResult parsed)
    {
        string[] named =
            [.. Sources(parsed).Select(source => source.Quantity).OfType<Quantity>().Select(Quantities.NameOf)];
        return named.Length > 0 ? settings.WithDefault("quantity", string.Join(',', named)) : settings;
    }

    public ISensor Open(ParseResult parsed, SettingsFile file, NodeSettings settings)
    {
        (Quantity? Quantity, string Path)[] sources = Sources(parsed);
        if (sources.Length == 0)
        {
            return OpenSynthetic(parsed, settings);
        }

        if (Synthetic.FirstOrDefault(flag => parsed.GetResult(flag) is not null) is { } misplaced)
        {
            throw new InputException($"{misplaced.Name} is for the synthetic sensor, so it cannot go with --readings.");
        }

        if (sources.Length > 1 && (sources.Any(source => source.Quantity is null || source.Path == "-")
            || sources.DistinctBy(source => source.Quantity).Count() < sources.Length))
        {
            throw new InputException(
                "Several --readings must each be a file with a quantity of its own, as in --readings humidity:FILE.");
        }

        Quantity[] listed = Quantities.In(file);
        Dictionary<Quantity, double> scales = live.Scales(parsed);
        (string Path, ReadingLine Line)[] lines = [.. sources.Select(source => (source.Path, LineOf(source.Quantity)))];
        return lines is [("-", var line)]
            ? new StreamSensor(new StreamReader(Console.OpenStandardInput()), line)
            : new FileSensor(lines);

        ReadingLine LineOf(Quantity? quantity) => new(quantity is { } own ? [own] : listed, scales);
    }

    private static (Quantity? Quantity, string Path) Source(string text) =>
        !File.Exists(text) && text.Split(':', 2) is [var word, var path] && ScaleFlag.QuantityOf(word) is { } quantity
            ? (quantity, path)
            : (null, text);

    private (Quantity? Quantity, string Path)[] Sources(ParseResult parsed) =>
        [.. (parsed.GetValue(_readings) ?? []).Select(Source)];

    private SyntheticSensor OpenSynthetic(ParseResult parsed, NodeSettings settings)
    {
        TimeSpan? changeAt = LiveFlags.Duration(parsed, _changeAt);
        if (changeAt is null && parsed.GetValue(_changeBy) is not null)
        {
            throw new InputException("--change-by needs --change-at.");
        }

        if (parsed.GetResult(live.Scale) is not null)
        {
            throw new InputException("--scale needs --readings.");
        }

        var running = Stopwatch.StartNew();
        long seed = parsed.GetValue(_seed) ?? Random.Shared.NextInt64();
        return new SyntheticSensor(settings, seed, () => running.Elapsed >= changeAt)
        {
            Noise = parsed.GetValue(_noise),
            Step = parsed.GetValue(_changeBy),
        };
    }
}
