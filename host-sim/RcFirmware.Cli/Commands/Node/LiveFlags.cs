using System.CommandLine;
using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli.Commands.Node;

/// <summary>The flags that <c>node</c> and <c>bridge</c> share.</summary>
internal sealed class LiveFlags
{
    /// <summary>It lies beside the settings, unless <c>--state</c> names another.</summary>
    public const string UsualStateFolder = "rcnet-state";

    // The longest that a timer runs.
    private const double MaxDurationMs = 49 * 864e5;

    private readonly Option<string> _scale = new("--scale")
    {
        Description = "Multiply each reading by this, such as 0.001 for millidegrees. Or one each: "
            + "temperature:0.001,pressure:10.",
        HelpName = "X",
    };

    private readonly Option<string> _state = new("--state")
    {
        Description = "Where settings that come over the air are kept (default: rcnet-state, beside the settings).",
        HelpName = "FOLDER",
    };

    private readonly Option<string> _for = new("--for")
    {
        Description = "Stop after this long, such as 10min (default: at Ctrl+C).",
        HelpName = "TIME",
    };

    private readonly Option<string>[] _switches =
    [
        KeyFlags.Switch("survey", "Publish every reading, for calibration."),
        KeyFlags.Switch("home-assistant", "Announce the node to Home Assistant."),
        KeyFlags.Switch("broker-tls", "Connect to the broker with TLS."),
    ];

    public Option<string> Scale => _scale;

    /// <summary>Null if the flag is absent.</summary>
    public static TimeSpan? Duration(ParseResult parsed, Option<string> flag) => parsed.GetValue(flag) switch
    {
        null => null,
        var text when Literal.DurationMs(text) is >= 0 and <= MaxDurationMs and var ms => TimeSpan.FromMilliseconds(ms),
        var text =>
            throw new InputException($"{flag.Name} must be a time of up to 49d, such as 90s or 10min, not '{text}'."),
    };

    public void AddTo(Command command) => Array.ForEach([_scale, _state, _for, .. _switches], command.Add);

    public SettingsFile Complete(SettingsFile settings, ParseResult parsed) =>
        KeyFlags.Override(settings, parsed, _switches).WithBrokerPassword();

    public TimeSpan Lifetime(ParseResult parsed) => Duration(parsed, _for) ?? Timeout.InfiniteTimeSpan;

    /// <param name="settingsFolder">Null or empty for the current one.</param>
    public string StateFolder(ParseResult parsed, string? settingsFolder) =>
        parsed.GetValue(_state) ?? Path.Combine(settingsFolder ?? "", UsualStateFolder);

    public Dictionary<Quantity, double> Scales(ParseResult parsed) => ScaleFlag.Parse(parsed.GetValue(_scale));
}
