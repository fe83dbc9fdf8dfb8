using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;

namespace RcFirmware.Live.Bridge;

/// <summary>
/// Gives each bridged sensor its node's settings: from those given, or from a boards folder, which it keeps.
/// </summary>
internal sealed class BridgeSite
{
    // A held reading may rightly stay the same for hours, so only a whole day of that is called stuck.
    private static readonly SettingsFile Survey =
        SettingsFile.Parse("survey = on\nslot = 30s\nstuck-slots = 2880", "the bridge's defaults");

    private static readonly string[] GoalKeys = ["slot", "direction", "quantity", "stuck-slots"];

    private readonly string? _folder;
    private SiteSettings _settings;

    /// <param name="given">The user's file and flags.</param>
    /// <param name="read">
    /// The quantities that the sensors are read for: what to detect on, unless the settings say.
    /// </param>
    /// <param name="folder">
    /// Null for none. Detection settings only start a new one: later they come over the air.
    /// </param>
    /// <param name="goal">It gives the settings when it is new to the folder. Later ones are then left alone.</param>
    /// <param name="basis">That of the user's file.</param>
    public BridgeSite(
        SettingsFile given, Quantity[] read, string? folder, Goal? goal = null, SettingsBasis? basis = null)
    {
        _folder = folder;
        using SiteEdit? edit = folder is null ? null : new SiteEdit(folder);
        HasNewFolder = edit is { IsNew: true };
        _settings = edit?.Settings ?? new SiteSettings([]);
        if (edit is { IsNew: false } && !_settings.IsBridged)
        {
            throw new InputException($"'{folder}' is a folder of real boards, which a bridge's nodes cannot hear. "
                + "Give the bridge a new one.");
        }

        // Nodes in one process need no radio, and are numbered as they appear.
        Setting[] usable =
            [.. given.ToArray().Where(setting => SiteSettings.IsChangeable(setting) || IsAboutSite(setting))];
        _settings.IsBridged = true;
        bool newGoal = goal is not null
            && edit?.Remember(BoardSite.GoalFile, GoalText(goal, given, read)) != false;
        edit?.NeedsRevision = newGoal;
        if (edit is { IsNew: false } && !newGoal)
        {
            Overruled = [.. usable.Where(IsOverruled).Select(setting => setting.Key).Distinct()];
            _settings.Overlay([.. usable.Where(IsAboutSite)], []);
        }
        else
        {
            Start(usable, given, read, goal, basis);
        }

        // Otherwise the nodes can run on messages from elsewhere, and it is missed when the bridge listens.
        bool needsBroker = folder is not null || _settings.Find("survey") is not null;
        if (needsBroker && _settings.Find("broker") is not { Value.Length: > 0 })
        {
            throw NoBroker();
        }

        Detected = Quantities.In(SettingsFile.Of([.. _settings.Changeable]));
        Sample = _settings.Resolve("sensor", file => new StationSettings(file.With("node-id", "1"))).Settings;
        edit?.Save(newGoal ? BoardSite.NoteOn(goal!) : "rcnet bridge");
    }

    /// <inheritdoc cref="SiteSettings.Basis"/>
    public SettingsBasis? Basis => _settings.Basis;

    /// <inheritdoc cref="SiteSettings.Mismatch"/>
    public string? Mismatch => _settings.Mismatch;

    /// <summary>Whether the folder was made just now. If it was there before, it has been lost.</summary>
    public bool HasNewFolder { get; }

    /// <summary>The settings of a sensor that has none of its own.</summary>
    public StationSettings Sample { get; }

    /// <summary>The quantities that the settings list.</summary>
    public Quantity[] Detected { get; }

    /// <summary>Keys that were given, and for which the folder has other values.</summary>
    public IReadOnlyList<string> Overruled { get; } = [];

    /// <summary>The nodes that have a setting of their own.</summary>
    public IReadOnlyList<string> KnownNames => _settings.Mentioned;

    /// <summary>The sensors' broker.</summary>
    public BrokerSettings Broker => Sample.Broker ?? throw NoBroker();

    /// <summary>Gives ids to sensors that have appeared, and notes them in the folder.</summary>
    /// <exception cref="IOException">They can run, but the folder could not be written.</exception>
    public void Add(IReadOnlyList<string> names) => Change(settings => settings.Complete(names));

    /// <summary>Stops expecting a sensor that has ended.</summary>
    /// <exception cref="IOException">The folder could not be written.</exception>
    public void Remove(string name) => Change(settings => settings.Remove(name));

    /// <summary>Null if the sensor could not be added.</summary>
    public SettingsFile? Of(string name) =>
        _settings.Find("node-id", name) is null ? null : SettingsFile.Of([.. _settings.Of(name)]);

    public bool IsUncalibrated(string name) => _settings.IsUncalibrated(name);

    private static InputException NoBroker() => new("Give --broker HOST:PORT, the broker that the sensors publish to.");

    private static bool IsAboutSite(Setting setting) =>
        SiteSettings.IsAboutBroker(setting) || setting is { Node: null, Key: "key" or "remote-settings" };

    private static string GoalText(Goal goal, SettingsFile given, Quantity[] read) =>
        "The goal that rcnet bridge was last given. Another replaces the settings.\n"
        + $"{string.Join(' ', goal.Flags)}\n{string.Join(',', read.Select(Quantities.NameOf))}\n"
        + SettingsText.Lines(given.ToArray().Where(setting => GoalKeys.Contains(setting.Key)));

    private void Change(Action<SiteSettings> change)
    {
        change(_settings);
        if (_folder is not null)
        {
            using var edit = new SiteEdit(_folder) { NeedsRevision = true };
            if (edit.IsNew)
            {
                throw new IOException($"'{_folder}' has gone. Put it back, or restore it from a backup.");
            }

            change(edit.Settings);
            _settings = edit.Save("rcnet bridge").Settings;
        }
    }

    private bool IsOverruled(Setting setting) =>
        SiteSettings.IsChangeable(setting) && _settings.Find(setting.Key, setting.Node)?.Value != setting.Value;

    private void Start(Setting[] usable, SettingsFile given, Quantity[] read, Goal? goal, SettingsBasis? basis)
    {
        if (goal is not null)
        {
            // What an earlier goal chose, or was given, must not stick.
            _settings.Restore(_settings.Changeable.Where(setting => !GoalKeys.Contains(setting.Key)), basis: null);
        }

        _settings.Overlay(usable, [], basis);
        Setting? threshold = _settings.Find("threshold") ?? _settings.Find("lone-threshold");
        bool detects = threshold is not null || given.Text("task")?.ToLowerInvariant() is not (null or "page");
        SettingsFile defaults = detects || goal is not null ? SettingsFile.Empty : Survey;
        if (read.Length > 0)
        {
            // A calibration that names no quantity was made on one, and its sigma would not fit the others.
            IEnumerable<Quantity> detected = threshold is { IsFlag: false } && goal is null ? read.Take(1) : read;
            defaults = defaults.With("quantity", string.Join(',', detected.Select(Quantities.NameOf)));
        }

        if (_folder is null)
        {
            int revision = given.Whole("revision", 0, 0, int.MaxValue);
            defaults = defaults.With("key", "none").With("remote-settings", "off").With("revision", revision);
        }

        foreach (Setting setting in defaults.ToArray().Where(setting => _settings.Find(setting.Key) is null))
        {
            _settings.Set(setting.Key, setting.Value);
        }

        _settings.Complete([]);
        if (goal is not null)
        {
            _settings.Pursue(goal);
        }
    }
}
