using System;
using RcFirmware.Core.Time;

namespace RcFirmware.Core.Board;

/// <summary>
/// Gets a board on Wi-Fi and keeps it there, for ever. Once asked, the firmware retries by
/// itself, so further attempts are rare: they are for the day that it does not.
/// </summary>
public sealed class WifiKeeper(IWifi wifi, long seed)
{
    private const int PollMs = 1000;
    private const int PatienceMs = 60_000;
    private const int SettledMs = 600_000;

    // The firmware leaks a little native memory at every attempt, which only a reboot frees.
    private const int AffordableJoins = 64;

    private readonly Backoff _backoff = new(PatienceMs, 1_800_000, seed);
    private readonly SteadyClock _clock = new();
    private long _dueMs;
    private long _lastOfflineMs;
    private int _joins;

    public bool IsOnline;

    /// <summary>If it can, this waits for Wi-Fi to have been back long enough for queued decisions to leave.</summary>
    public bool NeedsReboot;

    /// <summary>Does what is due, and gives the milliseconds until the next call. It may wait for 20 s.</summary>
    public int Poll(long uptimeMs)
    {
        long now = _clock.Advance(uptimeMs);
        try
        {
            // At boot the firmware may be on a network that it stored, which need not be ours.
            IsOnline = _joins > 0 && wifi.IsConnected;
            if (IsOnline)
            {
                _backoff.Reset();
                _dueMs = now + PatienceMs;
            }
            else if (now >= _dueMs)
            {
                _dueMs = now + _backoff.NextMs();
                _joins++;
                wifi.Join();
            }
        }
        catch (OutOfMemoryException)
        {
            throw;
        }
        catch (Exception)
        {
            IsOnline = false;
        }

        if (!IsOnline)
        {
            _lastOfflineMs = now;
        }

        bool isSettled = now - _lastOfflineMs >= SettledMs;
        NeedsReboot = _joins >= (isSettled ? AffordableJoins : 2 * AffordableJoins);
        return PollMs;
    }

    /// <summary>Call it from any thread when a socket fails, so that an outage shows before the next poll.</summary>
    public void Recheck()
    {
        try
        {
            IsOnline = IsOnline && wifi.IsConnected;
        }
        catch (Exception)
        {
            IsOnline = false;
        }
    }
}
