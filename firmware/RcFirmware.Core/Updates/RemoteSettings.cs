using System;
using System.Collections;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Updates;

/// <summary>
/// Settings over the air, for one run of a node. A new revision is stored beside the last good one, never over it,
/// and takes effect when the node restarts. It is then on trial: if it fails, or three starts end before it has
/// proved itself, the last good one returns.
/// </summary>
public sealed class RemoteSettings
{
    // Connecting and announcing take the most memory, so a trial lasts beyond them, unless the broker stays away.
    private const int TrialOnlineMs = 3000;
    private const int LongestTrialMs = 60_000;

    private readonly byte[] _heading;
    private readonly IFrameMac _mac;
    private readonly int _ownRevision;
    private readonly Shelf _first;
    private readonly Shelf _second;
    private Shelf? _onTrial;
    private long _offlineAtMs;

    /// <summary>Whether a new revision is stored, and waits for a restart.</summary>
    internal bool HasUpdate;

    private RemoteSettings(StationSettings own, ISettingsStore store, IFrameMac mac)
    {
        _heading = Utf8.Encode(SettingsMessage.Heading(own.Node.Network, own.Node.Name));
        _mac = mac;
        _ownRevision = own.Revision;
        _first = new Shelf(store, 0);
        _second = new Shelf(store, 1);
        _first.Load(_heading, mac);
        _second.Load(_heading, mac);
    }

    /// <summary>Why the last message was not put in force, or null.</summary>
    public string? RefusedReason { get; private set; }

    /// <summary>That message's revision, or 0 if it was not authentic.</summary>
    public int RefusedRevision { get; private set; }

    private Shelf Newer => _first.Revision > _second.Revision ? _first : _second;

    private Shelf Older => _first.Revision > _second.Revision ? _second : _first;

    /// <summary>Null where the node's own settings do not accept any over the air.</summary>
    /// <param name="mac">It is used on the station's thread, so it may be the station's.</param>
    public static RemoteSettings? Open(SettingsFile own, ISettingsStore store, IFrameMac? mac)
    {
        var settings = new StationSettings(own);
        return settings.AcceptsRemoteSettings && mac is not null ? new RemoteSettings(settings, store, mac) : null;
    }

    /// <summary>The settings to run: the node's own, under the newest stored revision that has not failed.</summary>
    public SettingsFile Start(SettingsFile own) => TryStart(Newer, own) ?? TryStart(Older, own) ?? own;

    /// <summary>
    /// The node could not start, or has crashed. Says whether a revision on trial has been given up for that,
    /// in which case a restart brings back the last good one.
    /// </summary>
    public bool Fail(string reason) => EndTrial(Standing.Failed, "it failed to start: " + reason);

    /// <summary>Ends a trial early. Call it before stopping on purpose, which is no failure.</summary>
    public void Confirm() => EndTrial(Standing.Good, "");

    /// <param name="now">Milliseconds since the station started.</param>
    internal void Review(long now, bool online)
    {
        if (!online)
        {
            _offlineAtMs = now;
        }

        if (_onTrial is not null && (now - _offlineAtMs >= TrialOnlineMs || now >= LongestTrialMs))
        {
            Confirm();
        }
    }

    /// <summary>Takes any bytes at all from the node's settings topic.</summary>
    internal void Receive(byte[] message)
    {
        int revision = SettingsMessage.RevisionOf(message, _heading, _mac);
        if (revision == 0)
        {
            Refuse(0, "the message is cut short, or is not signed for this node with this network's key");
        }
        else if (revision > _ownRevision && revision > Newer.Revision)
        {
            Store(message, revision);
        }
        else if (revision == Newer.Revision && Newer.Standing == Standing.Failed)
        {
            Refuse(revision, Newer.Reason);
        }
        else if (RefusedRevision == 0)
        {
            // The broker repeats the message in force at every connection. It has replaced the forged one.
            RefusedReason = null;
        }
    }

    private void Store(byte[] message, int revision)
    {
        try
        {
            SettingsMessage.Open(message);
            Shelf spare = Spare();
            _onTrial = _onTrial == spare ? null : _onTrial;
            spare.Put(message, revision);
            HasUpdate = true;
            Refuse(0, null);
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
    }

    // The older shelf, unless that holds the last good revision.
    private Shelf Spare() => Older.Standing == Standing.Good && Newer.Standing != Standing.Good ? Newer : Older;

    private SettingsFile? TryStart(Shelf shelf, SettingsFile own)
    {
        // The node's own file is the newer, having been deployed by cable since.
        if (shelf.Revision <= _ownRevision)
        {
            return null;
        }

        if (shelf.Standing == Standing.StartedThrice)
        {
            shelf.Mark(Standing.Failed, "the node stopped three times while starting with it");
        }

        string? fault = shelf.Standing == Standing.Failed ? shelf.Reason : BeginTrial(shelf);
        if (fault is null)
        {
            try
            {
                return Overlay(own, SettingsMessage.Open(shelf.Message()));
            }
            catch (InputException error)
            {
                // Other firmware than that which stored it may read it otherwise.
                fault = error.Message;
                _onTrial = null;
                shelf.Mark(Standing.Failed, fault);
            }
        }

        if (RefusedReason is null)
        {
            Refuse(shelf.Revision, fault);
        }

        return null;
    }

    // A start that cannot be counted is not made: it might be repeated for ever.
    private string? BeginTrial(Shelf shelf)
    {
        if (shelf.Standing == Standing.Good)
        {
            return null;
        }

        _onTrial = shelf.Mark(shelf.Standing + 1, "") ? shelf : null;
        return _onTrial is null ? "its trial could not be stored" : null;
    }

    private bool EndTrial(Standing verdict, string reason)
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
