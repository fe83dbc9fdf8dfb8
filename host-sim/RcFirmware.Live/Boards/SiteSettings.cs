using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Messages;
using RcFirmware.Desktop.Text;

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

    /// <summary>What the threshold was chosen for. Null if there is none, or it has just been set by hand.</summary>
    public SettingsBasis? Basis { get; set; }

    /// <summary>Says so if the settings are no longer those that the threshold was chosen for.</summary>
    public string? Mismatch => Basis?.Mismatch(All);

    /// <summary>Comment lines that record <see cref="Basis"/>, unless the settings themselves imply it.</summary>
    public string BasisLines =>
        Basis is null || (Basis.Origin == SettingsOrigin.Unknown && Mismatch is null) ? "" : Basis.Lines();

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

    public IEnumerable<Setting> AboutBroker => _settings.Where(IsAboutBroker);

    /// <summary>0 until there is one.</summary>
    public int Revision => All.Whole("revision", 0, 0, int.MaxValue);

    private SettingsFile All => SettingsFile.Of([.. _settings]);

    public static bool IsChangeable(Setting setting) =>
        SettingsMessage.MayChange(setting.Key) && setting.Key != "revision";

    /// <summary>Whether it says which broker the network is on, or under what name.</summary>
    public static bool IsAboutBroker(Setting setting) =>
        setting.Node is null && setting.Key.Split('-')[0] is "network" or "broker";

    public Setting? Find(string key, string? board = null) =>
        _settings.Find(setting => setting.Key == key && setting.Node == board);

    public void Set(string key, string value, string? board = null) => Set(new Setting(key, board, value, Made));

    /// <summary>Removes the network's value. Those of single nodes stay.</summary>
    public void Unset(string key) => _settings.RemoveAll(setting => setting.Key == key && setting.Node is null);

    /// <exception cref="InputException">A node, or a bridge's next sensor, could not run the settings.</exception>
    public void RequireRunnable()
    {
        foreach (string board in Boards)
        {
            Resolve(board, file => new StationSettings(file));
        }

        if (IsBridged && Boards.Count == 0)
        {
            Resolve("sensor", file => new StationSettings(file.With("node-id", "1")));
        }
    }

    /// <summary>
    /// Takes a settings file and flags. A flag about wiring is for the boards named with it, if any are.
    /// </summary>
    /// <param name="basis">That of the file.</param>
    public void Overlay(IReadOnlyList<Setting> given, IReadOnlyList<string> named, SettingsBasis? basis = null)
    {
        if (given.Any(setting => !setting.IsFlag && setting.Key is "task" or "threshold" or "lone-threshold"))
        {
            DropCalibration(basis);
        }

        if (given.Any(setting => setting is { IsFlag: true, Key: "task" or "threshold" }))
        {
            Basis = null;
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
    public void Calibrate(IEnumerable<Setting> calibration, SettingsBasis? basis)
    {
        DropCalibration(basis);
        calibration.Where(IsChangeable).Where(setting => setting.Key != "survey").ToList().ForEach(Set);
    }

    /// <summary>Replaces any calibration with settings for a stated change. A survey goes on.</summary>
    public void Pursue(Goal goal)
    {
        // A bridge's sensors come and go.
        IReadOnlyList<string> counted = IsBridged ? [] : Boards;
        var site = SettingsFile.Of([.. Changeable]);
        SettingsFile settings = GoalSettings.For(goal, site, IsBridged ? null : counted.Count);
        Restore(settings.ToArray(), SettingsBasis.Of(SettingsOrigin.Goal, settings, counted) with { Goal = goal });
    }

    /// <summary>Settings for a stated change need no survey, so they follow a change of the site.</summary>
    public void FollowGoal()
    {
        if (Basis is { Origin: SettingsOrigin.Goal, Goal: { } goal }
            && (Boards.Any(IsUncalibrated) || !Basis.ChangedIn(All).All(FittedKeys.Contains)))
        {
            Pursue(goal);
        }
    }

    /// <summary>Returns to the settings of an earlier revision.</summary>
    public void Restore(IEnumerable<Setting> revision, SettingsBasis? basis)
    {
        Basis = basis;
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

    /// <summary>Frees a board's id. What was calibrated for its name is kept.</summary>
    public void Remove(string board) =>
        _settings.RemoveAll(setting => setting.Key == "node-id" && setting.Node == board);

    public string Text() => SettingsText.Lines(_settings.OrderBy(setting => setting.Node is not null)) + BasisLines;

    /// <summary>Whether the board's file lets it take settings over the air.</summary>
    public bool Accepts(string board) => SettingsFile.Of([.. Of(board)]).Switch("remote-settings", false);

    /// <summary>One board's own settings, and the common ones that it does not override.</summary>
    public IReadOnlyList<Setting> Of(string board)
    {
        string? recorded = RecordedAs(board);
        Setting[] inOrderOfRank =
        [
            new("node-name", null, board, $"the name '{board}'"),
            .. _settings.Where(setting => setting.Node == board),
            .. _settings.Where(setting => recorded is not null && setting.Node == recorded),
            .. _settings.Where(setting => setting.Node is null),
        ];
        IEnumerable<Setting> chosen = inOrderOfRank.Where(setting => !Limit.IsKey(setting.Key))
            .DistinctBy(setting => setting.Key)
            .Select(setting => For(null, setting));
        return [.. chosen, .. BoardLimits.Of(board, inOrderOfRank, _settings)];
    }

    /// <summary>Whether the threshold was chosen for other nodes, and not for this one.</summary>
    public bool IsUncalibrated(string board)
    {
        string? recorded = RecordedAs(board);
        IEnumerable<Setting> own = _settings.Where(setting => setting is { Key: "sigma", Node: not null });
        string?[] calibrated = [.. own.Select(setting => setting.Node), .. Basis?.Nodes ?? []];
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
    private void DropCalibration(SettingsBasis? next)
    {
        // A recording does not say how its sensors were set, and the folder does.
        Basis = next is { Origin: not SettingsOrigin.Unknown } && Find("oversampling") is { } oversampling
            ? next.Assuming(oversampling)
            : next;
        string[] replaced = [.. BoardSettings.CalibratedKeys.Split(' ').Except(["slot"]), "survey"];
        _settings.RemoveAll(setting => replaced.Contains(setting.Key) || FittedKeys.Contains(setting.Key));
    }

    private string? RecordedAs(string board)
    {
        string[] quantities = [.. NameWords.Of(Find("quantity")?.Value ?? "").Except(["other"])];
        return IsBridged
            ? RecordedNames.Find(board, Mentioned.Union(Basis?.Nodes ?? []).Except(Boards), quantities)
            : null;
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
