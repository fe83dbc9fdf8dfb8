using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Hosting;

/// <summary>Puts published settings in force: at once if the running node can take them, or by a restart.</summary>
internal sealed class Changeover(RemoteSettings remote, Node node, Reporter reporter)
{
    // How long a restart waits for a decision to be made and delivered, which it would lose.
    private const int LongestRestartWaitMs = 10_000;

    // Measured on the interpreter: second settings and a second detector, and room for the other threads meanwhile.
    private const int NeededBytes = 10_000;
    private const int NeededBytesPerQuantity = 3000;

    private long _storedAtMs;

    public bool WantsRestart;

    /// <summary>Null where the heap is ample. An earlier figure may be from before the connection was made.</summary>
    public HeapMeter? MeasureHeap;

    /// <summary>Gives the settings in force, which are those given unless others have come.</summary>
    public StationSettings Review(StationSettings running, long now)
    {
        if (!remote.HasUpdate)
        {
            _storedAtMs = now;
        }

        remote.Review(now, reporter.Outbox.IsOnline);
        if (reporter.Settings.Take() is PublishedSettings published)
        {
            running = Receive(published, running, now);
        }

        if (remote.HasUpdate && !WantsRestart && MayRestart(now))
        {
            SaveNode();
            WantsRestart = true;
        }

        return running;
    }

    public void SaveNode() => remote.KeepForRestart(node.Save());

    private StationSettings Receive(PublishedSettings published, StationSettings running, long now)
    {
        string? refusal = remote.RefusedReason;
        StationSettings? stored = remote.Receive(published.Message, published.Retained, HasRoom(running));

        // The reporter's thread sets this too, so false is never written back.
        if (remote.RefusedReason != refusal)
        {
            reporter.Outbox.WantsState = true;
        }

        if (stored is null || WantsRestart || TryApply(running, stored) is not { } revised)
        {
            return running;
        }

        remote.Applied(now);
        reporter.Outbox.Apply(revised);
        return revised;
    }

    // Another thread may be the one to run out of heap, which reboots the board without saving its baselines.
    private bool HasRoom(StationSettings running) =>
        MeasureHeap is null || MeasureHeap() >= NeededBytes + (NeededBytesPerQuantity * running.Node.Sensors.Length);

    private StationSettings? TryApply(StationSettings running, StationSettings stored)
    {
        try
        {
            // The prefix decides what the connection subscribes to, and a user's own t(x) is not in any file.
            var revised = new StationSettings(running, stored);
            bool fits = revised.Broker!.DiscoveryPrefix == running.Broker!.DiscoveryPrefix
                && !running.Node.Detection.HasCustomEvidence;
            return fits && node.TryApply(revised.Node) ? revised : null;
        }
        catch (OutOfMemoryException)
        {
            // A restart needs room for only one set of them.
            return null;
        }
    }

    private bool MayRestart(long now)
    {
        bool deciding = node.Pending != Outcome.None || reporter.WaitingDecisions > 0;
        return !deciding || now - _storedAtMs >= LongestRestartWaitMs;
    }
}
