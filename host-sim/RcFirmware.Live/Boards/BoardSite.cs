using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Live.Boards;

/// <param name="Revision">0 until the folder has one.</param>
/// <param name="Accepting">The boards whose files let them take settings over the air.</param>
/// <param name="Settings">Those that may change over the air. They hold no secret.</param>
/// <param name="Connection">The network's name and the broker's keys, with its password.</param>
internal sealed record SiteState(
    int Revision,
    IReadOnlyList<string> Boards,
    IReadOnlyList<string> Accepting,
    SettingsFile Settings,
    SettingsFile Connection)
{
    /// <summary>What the threshold was chosen for, if there is one.</summary>
    public SettingsBasis? Basis { get; init; }

    /// <summary>The boards that it was not chosen for.</summary>
    public IReadOnlyList<string> Uncalibrated { get; init; } = [];

    /// <inheritdoc cref="SiteSettings.Mismatch"/>
    public string? Mismatch { get; init; }

    public string Network => Connection.Text("network") ?? "default";

    public bool Survey => Settings.Switch("survey", false);

    /// <summary>Null where the boards report to none.</summary>
    public BrokerSettings? Broker => Connection.Text("broker") is { Length: > 0 }
        ? new StationSettings(Connection.With("node-id", "1").With("key", "none").With("survey", "on")).Broker
        : null;
}

/// <param name="State">Null if the folder cannot be used.</param>
/// <param name="Problem">Why it cannot.</param>
internal sealed record CheckedSite(SiteState? State, string? Problem);

/// <summary>
/// A running site, by way of its boards folder. Each call reads the folder afresh, since others may change it too.
/// A change gives the revision that results, which is the old one if nothing changed. If any board could not
/// run it, it throws an <see cref="InputException"/> and writes nothing.
/// </summary>
internal sealed class BoardSite
{
    /// <summary>The note of a revision that starts a survey.</summary>
    public const string SurveyNote = "Survey";

    /// <summary>It holds the goal that a command was last started with.</summary>
    public const string GoalFile = "goal.txt";

    private readonly string _root;
    private Parsed? _latest;
    private SiteState? _checked;

    /// <param name="folder">It need not be usable yet. <see cref="Check"/> says whether it is.</param>
    public BoardSite(string folder) => _root = folder;

    public string Folder => _root;

    /// <summary>Reads the folder, and makes sure that every node could run its settings.</summary>
    public CheckedSite Check()
    {
        try
        {
            SiteState state = Read();
            if (!ReferenceEquals(state, _checked))
            {
                new SiteFolder(_root).Remembered().RequireRunnable();
                _checked = state;
            }

            return new CheckedSite(state, null);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return new CheckedSite(null, error.Message);
        }
    }

    public SiteState Read()
    {
        RequireFolder();

        // The monitor asks several times a second, and a hundred sensors' settings take a while to work out.
        string text = TextFile.ReadAllText(Path.Combine(_root, SiteFolder.NetworkFile));
        if (_latest is not { } latest || latest.Text != text)
        {
            _latest = latest = new Parsed(text, StateOf(new SiteFolder(_root).Remembered()));
        }

        return latest.State;
    }

    /// <summary>The settings of an earlier revision.</summary>
    public SettingsFile Read(int revision) => SettingsFile.Of(new Revisions(_root).Read(revision));

    /// <summary>Whether the folder has settings that no revision holds yet. Publishing would make them one.</summary>
    public bool IsEditedByHand()
    {
        SiteSettings settings = new SiteFolder(_root).Remembered();
        return !new Revisions(_root).Holds(settings.Revision, settings.Changeable);
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<SiteRevision> History() => new Revisions(_root).List();

    /// <summary>Null if the folder has none of that number.</summary>
    public SiteRevision? Revision(int number) => new Revisions(_root).Find(number);

    /// <summary>The settings that applying a calibration would give. It changes nothing.</summary>
    public SettingsFile With(SettingsFile calibration)
    {
        SiteSettings settings = new SiteFolder(_root).Remembered();
        settings.Calibrate(calibration.ToArray(), basis: null);
        return SettingsFile.Of([.. settings.Changeable]);
    }

    /// <summary>Replaces the calibration.</summary>
    /// <param name="keepSurvey">Go on publishing every reading, for the next calibration.</param>
    public int Apply(SettingsFile calibration, string note, bool keepSurvey = false, SettingsBasis? basis = null)
    {
        return Change(note, Replace).Settings.Revision;

        void Replace(SiteEdit edit)
        {
            edit.Settings.Calibrate(calibration.ToArray(), basis);
            if (keepSurvey)
            {
                edit.Settings.Set("survey", "on");
            }
        }
    }

    /// <inheritdoc cref="SiteSettings.Pursue"/>
    public int Pursue(Goal goal) => Change(NoteOn(goal), edit => edit.Settings.Pursue(goal)).Settings.Revision;

    /// <summary>
    /// Pursues a goal that is given at every start, the first time only, and says whether it did. A bridge sees to
    /// that for its own folder.
    /// </summary>
    public bool PursueIfNew(Goal goal)
    {
        RequireFolder();
        using var edit = new SiteEdit(_root) { NeedsRevision = true };
        if (edit.Settings.IsBridged || !edit.Remember(GoalFile, string.Join(' ', goal.Flags) + "\n"))
        {
            return false;
        }

        edit.Settings.Pursue(goal);
        edit.Save(NoteOn(goal));
        return true;
    }

    /// <summary>The note of a revision that starts from a goal.</summary>
    public static string NoteOn(Goal goal) => $"For {goal.Describe()}, with no survey";

    /// <summary>Boards that have a threshold go on detecting.</summary>
    public int StartSurvey(string note = SurveyNote) =>
        Change(note, edit => edit.Settings.Set("survey", "on")).Settings.Revision;

    /// <summary>Returns to an earlier revision's settings, under a new and higher number.</summary>
    public int GoBack(int revision) =>
        Change($"Back to revision {revision}", edit => edit.GoBack(revision)).Settings.Revision;

    /// <summary>Leaves the present revision at the broker for every board. It may be repeated at any time.</summary>
    /// <param name="again">See <see cref="SettingsSender.SendsAgain"/>.</param>
    /// <exception cref="IOException">The broker is away, or does not keep it.</exception>
    public async Task<int> PublishAsync(BrokerSettings broker, CancellationToken cancellation, bool again = false)
    {
        SavedSite site = Change("Edited by hand", _ => { });
        using var sender = new SettingsSender(site, broker) { SendsAgain = again };
        await sender.PublishAsync(cancellation);
        return site.Settings.Revision;
    }

    private static SiteState StateOf(SiteSettings settings) => new(
        settings.Revision,
        settings.Boards,
        [.. settings.Boards.Where(settings.Accepts)],
        SettingsFile.Of([.. settings.Changeable]),
        SettingsFile.Of([.. settings.AboutBroker]))
    {
        Basis = settings.Basis,
        Mismatch = settings.Mismatch,
        Uncalibrated = [.. settings.Boards.Where(settings.IsUncalibrated)],
    };

    private void RequireFolder()
    {
        try
        {
            // File.Exists is false too for a file in a folder that may not be read.
            _ = File.GetAttributes(Path.Combine(_root, SiteFolder.NetworkFile));
        }
        catch (IOException)
        {
            throw new InputException($"'{_root}' holds no {SiteFolder.NetworkFile}. Give the folder that rcnet "
                + "provision, or rcnet bridge --boards, wrote.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException($"The user {Environment.UserName} may not read '{_root}'. Make that user its owner.");
        }
    }

    private SavedSite Change(string note, Action<SiteEdit> change)
    {
        RequireFolder();
        using var edit = new SiteEdit(_root) { NeedsRevision = true };
        change(edit);
        return edit.Save(note);
    }

    private sealed record Parsed(string Text, SiteState State);
}
