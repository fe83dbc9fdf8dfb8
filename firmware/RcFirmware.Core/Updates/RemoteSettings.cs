using System;
using System.Collections;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Updates;

/// <summary>
/// Settings over the air, for one run of a node. A new revision is stored beside the last good one, never over it,
/// and takes effect at once or when the node restarts. It is then on trial: if it fails, or three starts end before
/// it has proved itself, the last good one returns.
/// </summary>
public sealed class RemoteSettings
{
    // Connecting and announcing take the most memory, so a trial lasts beyond them, unless the broker stays away.
    private const int TrialOnlineMs = 3000;
    private const int LongestTrialMs = 60_000;

    private const string StoppedThrice =
        "the node stopped three times while starting with it; if power cuts did that, publish it again";

    // Records 0 to 3 hold the two revisions.
    private const int SavedNodeRecord = 4;

    private readonly ISettingsStore _store;
    private readonly Setting[] _lasting;
    private readonly byte[] _heading;
    private readonly IFrameMac _mac;
    private readonly int _ownRevision;
    private readonly StoredRevision _first;
    private readonly StoredRevision _second;
    private StoredRevision? _onTrial;
    private string? _oversampling;
    private long _trialBeganMs;
    private long _offlineAtMs;

    /// <summary>Whether a new revision is stored, and waits for a restart.</summary>
    internal bool HasUpdate;

    private RemoteSettings(StationSettings own, Setting[] lasting, ISettingsStore store, IFrameMac mac)
    {
        _store = store;
        _lasting = lasting;
        _heading = Utf8.Encode(SettingsMessage.Heading(own.Node.Network, own.Node.Name));
        _mac = mac;
        _ownRevision = own.Revision;
        _first = new StoredRevision(store, 0);
        _second = new StoredRevision(store, 1);
        _first.Load(_heading, mac);
        _second.Load(_heading, mac);
    }

    /// <summary>Why the last message was not put in force, or null.</summary>
    public string? RefusedReason { get; private set; }

    /// <summary>That message's revision, or 0 if it was not authentic.</summary>
    public int RefusedRevision { get; private set; }

    private StoredRevision Newer => _first.Revision > _second.Revision ? _first : _second;

    private StoredRevision Older => _first.Revision > _second.Revision ? _second : _first;

    /// <summary>Null where the node's own settings do not accept any over the air.</summary>
    /// <param name="mac">It is used on the station's thread, so it may be the station's.</param>
    public static RemoteSettings? Open(SettingsFile own, ISettingsStore store, IFrameMac? mac)
    {
        var settings = new StationSettings(own);
        return settings.AcceptsRemoteSettings && mac is not null
            ? new RemoteSettings(settings, LastingSettings(own), store, mac)
            : null;
    }

    /// <summary>The settings to run: the node's own, under the newest stored revision that has not failed.</summary>
    public SettingsFile Start(SettingsFile own)
    {
        SettingsFile file = TryStart(Newer, own) ?? TryStart(Older, own) ?? own;
        _oversampling = file.Text("oversampling");
        return file;
    }

    /// <summary>
    /// The node could not start, or has crashed. Says whether a revision on trial has been given up for that,
    /// in which case a restart brings back the last good one.
    /// </summary>
    public bool Fail(string reason) => EndTrial(TrialState.Failed, "it failed to start: " + reason);

    /// <summary>Ends a trial early. Call it before stopping on purpose, which is no failure.</summary>
    public void Confirm() => EndTrial(TrialState.Good, "");

    /// <param name="now">Milliseconds since the station started.</param>
    internal void Review(long now, bool online)
    {
        if (!online)
        {
            _offlineAtMs = now;
        }

        if (_onTrial is not null && (now - _offlineAtMs >= TrialOnlineMs || now - _trialBeganMs >= LongestTrialMs))
        {
            Confirm();
        }
    }

    /// <summary>Takes any bytes at all from the node's settings topic.</summary>
    /// <param name="retained">The broker only repeats it. Otherwise someone has just sent it, on purpose.</param>
    /// <param name="hasRoom">With little heap, settings are stored unread, and checked at the restart.</param>
    /// <returns>
    /// A revision that has been stored and needs no restart of the sensor, with stand-ins for the node's own keys.
    /// </returns>
    internal StationSettings? Receive(byte[] message, bool retained, bool hasRoom = true)
    {
        int revision = SettingsMessage.RevisionOf(message, _heading, _mac);
        bool hasFailed = revision == Newer.Revision && Newer.State == TrialState.Failed;
        if (revision == 0)
        {
            Refuse(0, "the message is cut short, or is not signed for this node with this network's key");
        }
        else if (revision > _ownRevision && (revision > Newer.Revision || (hasFailed && !retained)))
        {
            // Power cuts look just like settings that hang the node, so a user may ask for another trial.
            return Store(message, revision, hasFailed ? Newer : Spare(), hasRoom);
        }
        else if (hasFailed)
        {
            Refuse(revision, Newer.Reason);
        }
        else if (RefusedRevision == 0)
        {
            // The broker repeats the message in force at every connection. It has replaced the forged one.
            RefusedReason = null;
        }

        return null;
    }

    /// <summary>The running node has taken the revision that was last stored.</summary>
    internal void Applied(long now)
    {
        HasUpdate = false;
        _offlineAtMs = _trialBeganMs = now;
        _onTrial = Newer;
        _onTrial.Mark(TrialState.StartedOnce, "");
    }

    /// <summary>Keeps bytes for the node's next start. If that fails, it learns its baseline again.</summary>
    internal void KeepForRestart(byte[] saved)
    {
        try
        {
            _store.Write(SavedNodeRecord, saved);
        }
        catch (Exception)
        {
            // The settings are stored, and matter more.
        }
    }

    /// <summary>Gives what was kept only once, since after a later power cut it would be stale.</summary>
    internal byte[]? TakeKept()
    {
        try
        {
            if (_store.Read(SavedNodeRecord) is not { Length: > 0 } saved)
            {
                return null;
            }

            _store.Write(SavedNodeRecord, new byte[0]);
            return saved;
        }
        catch (Exception)
        {
            return null;
        }
    }

    private StationSettings? Store(byte[] message, int revision, StoredRevision place, bool hasRoom)
    {
        try
        {
            StationSettings? revised = hasRoom ? Check(message) : null;
            _onTrial = _onTrial == place ? null : _onTrial;
            place.Put(message, revision);
            HasUpdate = true;
            Refuse(0, null);
            return revised;
        }
        catch (InputException error)
        {
            Refuse(revision, error.Message);
        }
        catch (OutOfMemoryException)
        {
            Refuse(revision, "it could not be stored: out of memory");
        }
        catch (Exception error)
        {
            Refuse(revision, "it could not be stored: " + error.Message);
        }

        return null;
    }

    // Throws if the settings are bad. Null if they need a restart of the sensor, or more heap than there is now.
    private StationSettings? Check(byte[] message)
    {
        try
        {
            SettingsFile file = WithStandIns(SettingsMessage.Open(message));
            var revised = new StationSettings(file);
            return file.Text("oversampling") == _oversampling ? revised : null;
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    // A node's own file need not stay in memory, since what may be published does not depend on the rest of it.
    private SettingsFile WithStandIns(SettingsFile published) =>
        Overlay(SettingsFile.Of(_lasting), published).With("node-id", "1").With("key", "none").With("broker", "any");

    // Those that bear on a revision: flags that it may leave standing, and the name that selects among its values.
    private static Setting[] LastingSettings(SettingsFile own)
    {
        ArrayList lasting = [];
        foreach (Setting setting in own.ToArray())
        {
            if (setting.Key == "node-name" || (setting.IsFlag && SettingsMessage.MayChange(setting.Key)))
            {
                lasting.Add(setting);
            }
        }

        return (Setting[])lasting.ToArray(typeof(Setting));
    }

    // The older place, unless that holds the last good revision.
    private StoredRevision Spare() => Older.State == TrialState.Good && Newer.State != TrialState.Good ? Newer : Older;

    private SettingsFile? TryStart(StoredRevision stored, SettingsFile own)
    {
        // The node's own file is the newer, having been deployed by cable since.
        if (stored.Revision <= _ownRevision)
        {
            return null;
        }

        if (stored.State == TrialState.StartedThrice)
        {
            stored.Mark(TrialState.Failed, StoppedThrice);
        }

        string? fault = stored.State == TrialState.Failed ? stored.Reason : BeginTrial(stored);
        if (fault is null)
        {
            try
            {
                SettingsFile published = SettingsMessage.Open(stored.Message());
                _ = new StationSettings(WithStandIns(published));
                return Overlay(own, published);
            }
            catch (InputException error)
            {
                // Other firmware than that which stored it may read it otherwise.
                fault = error.Message;
                _onTrial = null;
                stored.Mark(TrialState.Failed, fault);
            }
        }

        if (RefusedReason is null)
        {
            Refuse(stored.Revision, fault);
        }

        return null;
    }

    // A start that cannot be counted is not made: it might be repeated for ever.
    private string? BeginTrial(StoredRevision stored)
    {
        if (stored.State == TrialState.Good)
        {
            return null;
        }

        _onTrial = stored.Mark(stored.State + 1, "") ? stored : null;
        return _onTrial is null ? "its trial could not be stored" : null;
    }

    private bool EndTrial(TrialState verdict, string reason)
    {
        if (_onTrial is not { } tried)
        {
            return false;
        }

        _onTrial = null;
        tried.Mark(verdict, reason);
        return true;
    }

    // A revision is whole, so a key that it lacks returns to its default. A flag stays unless the revision has its key.
    private static SettingsFile Overlay(SettingsFile own, SettingsFile published)
    {
        ArrayList settings = [];
        foreach (Setting setting in own.ToArray())
        {
            if (!SettingsMessage.MayChange(setting.Key) || (setting.IsFlag && published.Text(setting.Key) is null))
            {
                settings.Add(setting);
            }
        }

        foreach (Setting setting in published.ToArray())
        {
            settings.Add(setting);
        }

        return SettingsFile.Of((Setting[])settings.ToArray(typeof(Setting)));
    }

    private void Refuse(int revision, string? reason)
    {
        RefusedRevision = revision;
        RefusedReason = reason;
    }
}
