using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Boards;

/// <summary>
/// The settings of a whole network of boards: what earlier runs left, overlaid with what this one is given.
/// </summary>
internal sealed partial class SiteSettings(IEnumerable<Setting> remembered)
{
    // It takes two fifths off the sensor's noise, in a conversion of 30 ms. The next step doubles that for little.
    private const string NewOversampling = "4";
    private const double LeastOversampledSlotMs = 100;

    private const string Draft = "<draft>";
    private const string Made = "rcnet provision";

    private readonly List<Setting> _settings = [.. remembered];

    /// <summary>Whether the nodes are a bridge's sensors, which a calibration may know by other names.</summary>
    public bool IsBridged { get; set; }

    /// <summary>The boards' names, in the order of their ids.</summary>
    public IReadOnlyList<string> Boards =>
    [
        .. _settings.Where(setting => setting is { Key: "node-id", Node: not null })
            .OrderBy(id => Literal.Number(id.Value))
            .Select(id => id.Node!),
    ];

    /// <summary>The nodes that have a setting of their own.</summary>
    public IReadOnlyList<string> Mentioned =>
        [.. _settings.Select(setting => setting.Node).OfType<string>().Distinct()];

    /// <summary>Those of them that are no board, by any name.</summary>
    public IReadOnlyList<string> UnknownNodes =>
        [.. Mentioned.Except(Boards).Except(Boards.Select(RecordedAs).OfType<string>())];

    /// <summary>What a revision consists of: the settings that may change over the air.</summary>
    public IReadOnlyList<Setting> Changeable => [.. _settings.Where(IsChangeable)];

    /// <summary>0 until there is one.</summary>
    public int Revision => SettingsFile.Of([.. _settings]).Whole("revision", 0, 0, int.MaxValue);

    public static bool IsChangeable(Setting setting) =>
        SettingsMessage.MayChange(setting.Key) && setting.Key != "revision";

    /// <summary>Whether it says which broker the network is on, or under what name.</summary>
    public static bool IsAboutBroker(Setting setting) =>
        setting.Node is null && setting.Key.Split('-')[0] is "network" or "broker";

    public Setting? Find(string key, string? board = null) =>
        _settings.Find(setting => setting.Key == key && setting.Node == board);

    public void Set(string key, string value, string? board = null) => Set(new Setting(key, board, value, Made));

    /// <summary>
    /// Takes a settings file and flags. A flag about wiring is for the boards named with it, if any are.
    /// </summary>
    public void Overlay(IReadOnlyList<Setting> given, IReadOnlyList<string> named)
    {
        if (given.Any(setting => !setting.IsFlag && setting.Key is "task" or "threshold" or "lone-threshold"))
        {
            DropCalibration();
        }

        // A file's revision is only that of the board's file from which it was made.
        foreach (Setting setting in given.Where(setting => setting.Key != "revision"))
        {
            Identity.RequireKept(setting, Find(setting.Key, setting.Node));
            if (setting.IsFlag && IsWiring(setting.Key) && named.Count > 0)
            {
                named.ToList().ForEach(board => Set(For(board, setting)));
                continue;
            }

            _settings.RemoveAll(old => setting.IsFlag && old.Key == setting.Key);
            Set(setting);
        }
    }

    /// <summary>Takes a calibration, and nothing that came with it about the site.</summary>
    public void Calibrate(IEnumerable<Setting> calibration)
    {
        DropCalibration();
        calibration.Where(IsChangeable).Where(setting => setting.Key != "survey").ToList().ForEach(Set);
    }

    /// <summary>Returns to the settings of an earlier revision.</summary>
    public void Restore(IEnumerable<Setting> revision)
    {
        _settings.RemoveAll(IsChangeable);
        _settings.AddRange(revision.Where(IsChangeable));
    }

    /// <summary>Makes what is missing: the key, and an id for each new board.</summary>
    public void Complete(IEnumerable<string> boards)
    {
        // Older boards may run firmware that refuses the key, so only new ones are given it unasked.
        bool unasked = Find("remote-settings") is null && Find("key")?.Value.ToLowerInvariant() != "none";
        bool newNetwork = Boards.Count == 0;
        Set("format", SettingsFile.Format.ToString(CultureInfo.InvariantCulture));
        if (Find("key") is null)
        {
            Set("key", RandomNumberGenerator.GetHexString(2 * NodeSettings.KeyBytes, lowercase: true));
        }

        if (unasked && newNetwork)
        {
            Set("remote-settings", "on");
        }

        if (newNetwork && !IsBridged && MayOversample())
        {
            Set("oversampling", NewOversampling);
        }

        foreach (string board in boards.Where(board => Find("node-id", board) is null))
        {
            Set("node-id", FreeId().ToString(CultureInfo.InvariantCulture), board);
            if (unasked && !newNetwork && Find("remote-settings", board) is null)
            {
                Set("remote-settings", "on", board);
            }
        }
    }

    public string Text() => SettingsText.Lines(_settings.OrderBy(setting => setting.Node is not null));

    /// <summary>Whether the board's file lets it take settings over the air.</summary>
    public bool Accepts(string board) => SettingsFile.Of([.. Of(board)]).Switch("remote-settings", false);

    /// <summary>One board's own settings, and the common ones that it does not override.</summary>
    public IReadOnlyList<Setting> Of(string board)
    {
        string? recorded = RecordedAs(board);
        IEnumerable<Setting> inOrderOfRank =
        [
            new("node-name", null, board, $"the name '{board}'"),
            .. _settings.Where(setting => setting.Node == board),
            .. _settings.Where(setting => recorded is not null && setting.Node == recorded),
            .. _settings.Where(setting => setting.Node is null),
        ];
        return [.. inOrderOfRank.DistinctBy(setting => setting.Key).Select(setting => For(null, setting))];
    }

    /// <summary>Whether the calibration gives other nodes a sigma of their own, and none to this one.</summary>
    public bool IsUncalibrated(string board)
    {
        string? recorded = RecordedAs(board);
        string[] calibrated = [.. Mentioned.Where(node => Find("sigma", node) is not null)];
        return calibrated.Length > 0 && !calibrated.Contains(board) && !calibrated.Contains(recorded);
    }

    /// <summary>
    /// One board's own file, and what <paramref name="read"/>, the code that the board runs, makes of it.
    /// </summary>
    public (string Text, T Settings) Resolve<T>(string board, Func<SettingsFile, T> read)
    {
        bool accepts = Accepts(board);
        Setting[] all = [.. Of(board).Where(setting => accepts || setting.Key != "revision")];
        string text = SettingsText.Lines(all);
        try
        {
            return (text, read(SettingsFile.Parse(text, Draft)));
        }
        catch (InputException error)
        {
            // The user never saw the draft, so name the place where the setting came from.
            throw new InputException(DraftPlace().Replace(error.Message, place => place.Groups[1].Success
                ? all[int.Parse(place.Groups[1].Value, CultureInfo.InvariantCulture) - 1].Place
                : $"board '{board}'"));
        }
    }

    private static Setting For(string? board, Setting setting) => new(setting.Key, board, setting.Value, setting.Place);

    private static bool IsWiring(string key) =>
        key is "chip" or "sensor-address" || key.Split('-') is [_, "pin" or "active"];

    [GeneratedRegex("^" + Draft + @"(?: line (\d+))?")]
    private static partial Regex DraftPlace();

    // A calibration is whole, and ends the survey. Parts of an older one would spoil it.
    private void DropCalibration()
    {
        string[] replaced = [.. BoardSettings.CalibratedKeys.Split(' ').Except(["slot"]), "drift", "leap", "survey"];
        _settings.RemoveAll(setting => replaced.Contains(setting.Key));
    }

    private string? RecordedAs(string board)
    {
        string[] quantities = [.. NameWords.Of(Find("quantity")?.Value ?? "").Except(["other"])];
        return IsBridged ? RecordedNames.Find(board, Mentioned.Except(Boards), quantities) : null;
    }

    private int FreeId()
    {
        double[] taken =
            [.. _settings.Where(setting => setting.Key == "node-id").Select(id => Literal.Number(id.Value))];
        int id = Enumerable.Range(1, NodeSettings.MaxId).FirstOrDefault(id => !taken.Contains(id));
        return id > 0 ? id : throw new InputException($"A network has at most {NodeSettings.MaxId} boards.");
    }

    // A calibration that came with the settings assumed the noise of ×1.
    private bool MayOversample() =>
        !_settings.Any(setting => setting.Key is "oversampling" or "sigma" or "threshold" or "lone-threshold")
        && (Find("slot") is not { } slot || Literal.DurationMs(slot.Value) >= LeastOversampledSlotMs);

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
}
