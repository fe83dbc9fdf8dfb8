using RcFirmware.Core;
using RcFirmware.Core.Settings;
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

    private readonly string? _folder;
    private SiteSettings _settings;

    /// <param name="given">The user's file and flags.</param>
    /// <param name="read">
    /// The quantities that the sensors are read for: what to detect on, unless the settings say.
    /// </param>
    /// <param name="folder">
    /// Null for none. Detection settings only start a new one: later they come over the air.
    /// </param>
    public BridgeSite(SettingsFile given, Quantity[] read, string? folder)
    {
        _folder = folder;
        using SiteEdit? edit = folder is null ? null : new SiteEdit(folder);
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
        if (edit is { IsNew: false })
        {
            Overruled = [.. usable.Where(IsOverruled).Select(setting => setting.Key).Distinct()];
            _settings.Overlay([.. usable.Where(IsAboutSite)], []);
        }
        else
        {
            Start(usable, given, read);
        }

        if (_settings.Find("broker") is not { Value.Length: > 0 })
        {
            throw new InputException("Give --broker HOST:PORT, the broker that the sensors publish to.");
        }

        Detected = Quantities.In(SettingsFile.Of([.. _settings.Changeable]));
        Sample = _settings.Resolve("sensor", file => new StationSettings(file.With("node-id", "1"))).Settings;
        edit?.Save("rcnet bridge");
    }

    /// <summary>The settings of a sensor that has none of its own.</summary>
    public StationSettings Sample { get; }

    /// <summary>The quantities that the settings list.</summary>
    public Quantity[] Detected { get; }

    /// <summary>Keys that were given, and for which the folder has other values.</summary>
    public IReadOnlyList<string> Overruled { get; } = [];

    /// <summary>Gives ids to sensors that have appeared, and notes them in the folder.</summary>
    /// <exception cref="IOException">They can run, but the folder could not be written.</exception>
    public void Add(IReadOnlyList<string> names)
    {
        _settings.Complete(names);
        if (_folder is not null)
        {
            using var edit = new SiteEdit(_folder) { NeedsRevision = true };
            edit.Settings.Complete(names);
            _settings = edit.Save("rcnet bridge").Settings;
        }
    }

    /// <summary>Null if the sensor could not be added.</summary>
    public SettingsFile? Of(string name) =>
        _settings.Find("node-id", name) is null ? null : SettingsFile.Of([.. _settings.Of(name)]);

    public bool IsUncalibrated(string name) => _settings.IsUncalibrated(name);

    private static bool IsAboutSite(Setting setting) =>
        SiteSettings.IsAboutBroker(setting) || setting is { Node: null, Key: "key" or "remote-settings" };

    private bool IsOverruled(Setting setting) =>
        SiteSettings.IsChangeable(setting) && _settings.Find(setting.Key, setting.Node)?.Value != setting.Value;

    private void Start(Setting[] usable, SettingsFile given, Quantity[] read)
    {
        _settings.Overlay(usable, []);
        Setting? threshold = _settings.Find("threshold") ?? _settings.Find("lone-threshold");
        bool detects = threshold is not null || given.Text("task")?.ToLowerInvariant() is not (null or "page");
        SettingsFile defaults = detects ? SettingsFile.Empty : Survey;
        if (read.Length > 0)
        {
            // A calibration that names no quantity was made on one, and its sigma would not fit the others.
            IEnumerable<Quantity> detected = threshold is { IsFlag: false } ? read.Take(1) : read;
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
    }
}
