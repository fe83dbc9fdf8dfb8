using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli;

/// <summary>
/// <c>--config FILE</c>, and a flag for every key, which overrides the file. Help lists only the
/// keys that matter most to the command. Add these flags last: a key whose flag the command has
/// already defined is left to the command.
/// </summary>
internal sealed class SettingsFlags
{
    private static readonly Dictionary<string, string> Help = new()
    {
        ["task"] = "page (default), sprt, fss or estimate.",
        ["model"] = "The change: mean (default), variance, or a shift in mixture noise.",
        ["shift"] = "The change of mean to look for, in σ.",
        ["sigma-ratio"] = "The change of σ to look for, as a factor.",
        ["direction"] = "up, down or both.",
        ["evidence"] = "t(x): llr, score or identity.",
        ["statistic"] = "What Page's test watches: sum (default), bank or hybrid.",
        ["rule"] = "How nodes share evidence: settled (default), totals, "
            + "or thesis for the plain update in aligned slots.",
        ["settling"] = "The share of fresh evidence that counts each slot.",
        ["threshold"] = "Page's threshold.",
        ["alarm-above"] = "Raise the alarm while a reading is above this. It needs no calibration. "
            + "For several quantities: temperature:30,humidity:70.",
        ["alarm-below"] = "Raise the alarm while a reading is below this.",
        ["error"] = "sprt: both error rates; fss: the false-alarm rate (default 0.01).",
        ["slot"] = "The time between samples, such as 1s.",
        ["baseline"] = "The memory of each node's moving baseline, in slots.",
        ["network"] = "The network's name.",
        ["node-id"] = "This node's number, from 1 to 255.",
        ["node-name"] = "This node's name.",
        ["key"] = "The network key in hex, or none to run unauthenticated.",
    };

    private readonly Option<string> _config = new("--config")
    {
        Description = "A settings file. Every key is also a flag, which overrides it.",
        HelpName = "FILE",
    };
    private readonly Dictionary<string, Option<string>> _keys = [];

    /// <param name="shown">The keys to list in help.</param>
    public SettingsFlags(Command command, params string[] shown)
    {
        command.Add(_config);
        foreach (string key
            in shown.Union(SettingKeys.All()).Where(key => command.Options.All(option => option.Name != "--" + key)))
        {
            _keys[key] = new Option<string>("--" + key)
            {
                Description = Help.GetValueOrDefault(key),
                Hidden = !shown.Contains(key),
                HelpName = "VALUE",
            };
            command.Add(_keys[key]);
        }
    }

    /// <summary>Gives a key's flag the command's own words in help.</summary>
    public SettingsFlags Describe(string key, string description)
    {
        (_keys[key].Description, _keys[key].Hidden) = (description, false);
        return this;
    }

    /// <summary>Lists the flags for limits in help.</summary>
    public SettingsFlags WithLimits() =>
        Describe(Limit.AboveKey, Help[Limit.AboveKey]).Describe(Limit.BelowKey, Help[Limit.BelowKey]);

    public string? Path(ParseResult parsed) => parsed.GetValue(_config);

    /// <summary>What the threshold of <c>--config</c> was chosen for, if it has one.</summary>
    public SettingsBasis? Basis(ParseResult parsed) => Path(parsed) is { } path ? SettingsBasis.Load(path) : null;

    public SettingsFile Read(ParseResult parsed)
    {
        SettingsFile settings = Path(parsed) is { } path ? SettingsText.Load(path) : SettingsFile.Empty;
        foreach ((string key, Option<string> flag) in _keys)
        {
            if (parsed.GetValue(flag) is { } value)
            {
                settings = value.Length > 0
                    ? settings.With(key, value)
                    : throw new InputException($"--{key} needs a value.");
            }
        }

        return settings;
    }
}
