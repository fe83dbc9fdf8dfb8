using System.CommandLine;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;
using Spectre.Console;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>Ways to give passwords that leave no trace in a shell's history or the list of processes.</summary>
internal static class ProvisionPasswords
{
    private static readonly (string Account, string Key, string Variable)[] Passwords =
    [
        ("wifi-ssid", "wifi-password", Secrets.WifiPassword),
        ("broker-user", "broker-password", Secrets.BrokerPassword),
    ];

    /// <summary>
    /// A password for each account that this run names without one: from the environment, or asked for
    /// if the account is new. So a variable that was set for another command changes nothing by itself.
    /// </summary>
    public static IEnumerable<Setting> Gather(ParseResult parsed, SettingsFile given, SiteSettings remembered)
    {
        foreach ((string account, string key, string variable) in Passwords)
        {
            if (parsed.GetResult("--" + key) is not null)
            {
                Output.Warn($"--{key} stays in your shell's history. Leave it out to be asked, or set {variable}.");
            }

            if (given.Text(account) is not { } name || given.Text(key) is not null)
            {
                continue;
            }

            if (Secrets.Read(variable) is { } value)
            {
                yield return new Setting(key, null, value, variable);
            }
            else if (name != remembered.Find(account)?.Value && !Console.IsInputRedirected
                && !Console.IsErrorRedirected)
            {
                yield return new Setting(key, null, Ask(name), "the password typed");
            }
        }
    }

    private static string Ask(string account) =>
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) })
            .Prompt(new TextPrompt<string>($"Password for {Markup.Escape(account)} (Enter for none):")
                .Secret(null)
                .AllowEmpty());
}
