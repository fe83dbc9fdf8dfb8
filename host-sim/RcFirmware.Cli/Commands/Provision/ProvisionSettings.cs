using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Cli.Commands.Provision;

/// <summary>The settings of a whole network of boards: what earlier runs left, overlaid with what this one is given.</summary>
internal sealed partial class ProvisionSettings(IEnumerable<Setting> remembered)
{
    private const string Draft = "<draft>";
    private const string Made = "rcnet provision";

    private readonly List<Setting> _settings = [.. remembered];

    /// <summary>The boards' names, in the order of their ids.</summary>
    public IReadOnlyList<string> Boards =>
        [.. _settings.Where(setting => setting is { Key: "node-id", Node: not null }).OrderBy(id => Literal.Number(id.Value)).Select(id => id.Node!)];

    /// <summary>The nodes that have a setting of their own.</summary>
    public IReadOnlyList<string> Mentioned => [.. _settings.Select(setting => setting.Node).OfType<string>().Distinct()];

    public Setting? Find(string key, string? board = null) => _settings.Find(setting => setting.Key == key && setting.Node == board);

    public void Set(string key, string value) => Set(new Setting(key, null, value, Made));

    /// <summary>Takes a settings file and flags. A flag about wiring is for the boards named with it, if any are.</summary>
    public void Overlay(IReadOnlyList<Setting> given, IReadOnlyList<string> named)
    {
        if (given.Any(setting => !IsFlag(setting) && setting.Key is "task" or "threshold" or "lone-threshold"))
        {
            // A calibration is whole, and ends the survey. Parts of an older one would spoil it.
            string[] replaced = [.. BoardSettings.CalibratedKeys.Split(' ').Except(["slot"]), "survey"];
            _settings.RemoveAll(setting => replaced.Contains(setting.Key));
        }

        foreach (Setting setting in given)
        {
            RequireSameIdentity(setting);
            if (IsFlag(setting) && IsWiring(setting.Key) && named.Count > 0)
            {
                named.ToList().ForEach(board => Set(new Setting(setting.Key, board, setting.Value, setting.Place)));
                continue;
            }

            _settings.RemoveAll(old => IsFlag(setting) && old.Key == setting.Key);
            Set(setting);
        }
    }

    /// <summary>Makes what is missing: the key, and an id for each new board.</summary>
    public void Complete(IEnumerable<string> boards)
    {
        Set("format", SettingsFile.Format.ToString(CultureInfo.InvariantCulture));
        if (Find("key") is null)
        {
            Set("key", RandomNumberGenerator.GetHexString(2 * NodeSettings.KeyBytes, lowercase: true));
        }

        foreach (string board in boards.Where(board => Find("node-id", board) is null))
        {
            double[] taken = [.. _settings.Where(setting => setting.Key == "node-id").Select(id => Literal.Number(id.Value))];
            int id = Enumerable.Range(1, NodeSettings.MaxId).FirstOrDefault(id => !taken.Contains(id));
            Set(id > 0
                ? new Setting("node-id", board, id.ToString(CultureInfo.InvariantCulture), Made)
                : throw new InputException($"A network has at most {NodeSettings.MaxId} boards."));
        }
    }

    public string Text() => Lines(_settings.OrderBy(setting => setting.Node is not null).Select(setting => SettingsText.Line(setting.Key, setting.Value, setting.Node)));

    /// <summary>One board's own file, checked by the code that the board runs.</summary>
    public (string Text, BoardSettings Settings) Resolve(string board)
    {
        Setting[] own = [new("node-name", null, board, $"the name '{board}'"), .. _settings.Where(setting => setting.Node == board)];
        Setting[] all = [.. own, .. _settings.Where(common => common.Node is null && own.All(setting => setting.Key != common.Key))];
        string text = Lines(all.Select(setting => SettingsText.Line(setting.Key, setting.Value)));
        try
        {
            return (text, new BoardSettings(SettingsFile.Parse(text, Draft)));
        }
        catch (InputException error)
        {
            // The user never saw the draft, so name the place where the setting came from.
            throw new InputException(DraftPlace().Replace(error.Message, place =>
                place.Groups[1].Success ? all[int.Parse(place.Groups[1].Value, CultureInfo.InvariantCulture) - 1].Place : $"board '{board}'"));
        }
    }

    private static bool IsFlag(Setting setting) => setting.Place == "--" + setting.Key;

    private static bool IsWiring(string key) => key is "chip" or "sensor-address" || key.Split('-') is [_, "pin" or "active"];

    private static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    [GeneratedRegex("^" + Draft + @"(?: line (\d+))?")]
    private static partial Regex DraftPlace();

    private void Set(Setting setting)
    {
        int place = _settings.FindIndex(old => old.Key == setting.Key && old.Node == setting.Node);
        if (place < 0)
        {
            _settings.Add(setting);
        }
        else
        {
            _settings[place] = setting;
        }
    }

    private void RequireSameIdentity(Setting setting)
    {
        if (setting is { Key: "node-name" } or { Key: "node-id", Node: null })
        {
            throw new InputException($"{setting.Place}: {setting.Key} is for one node. Name the boards as arguments; 'node-id.NAME = 7' picks an id.");
        }

        if (setting.Key is "key" or "node-id" && Find(setting.Key, setting.Node) is { } old && !old.Value.Equals(setting.Value, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{setting.Place}: {setting.Key} differs from that at {old.Place}, which boards may already hold. For a new network, give another --out.");
        }
    }
}
