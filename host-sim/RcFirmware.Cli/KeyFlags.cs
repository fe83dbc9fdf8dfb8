using System.CommandLine;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli;

/// <summary>Flags for keys that a command defines itself. A switch given with no value is on.</summary>
internal static class KeyFlags
{
    public static Option<string> Switch(string key, string description) =>
        new("--" + key) { Description = description, HelpName = "on|off", Arity = ArgumentArity.ZeroOrOne };

    public static SettingsFile Override(SettingsFile settings, ParseResult parsed, IEnumerable<Option<string>> flags) => flags
        .Where(flag => parsed.GetResult(flag) is not null)
        .Aggregate(settings, (file, flag) => file.With(flag.Name[2..], parsed.GetValue(flag) ?? "on"));
}
