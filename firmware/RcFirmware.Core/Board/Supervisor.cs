namespace RcFirmware.Core.Board;

/// <summary>
/// Says when a board must reboot. No watchdog covers managed code, and an exception ends
/// only its own thread, so each thread must keep showing that it is alive.
/// </summary>
/// <param name="nodeId">Staggers the planned reboot, so that a network's boards take turns.</param>
public sealed class Supervisor(int threads, int nodeId)
{
    private const int StallMs = 120_000;

    // A pause of the whole board, this thread included, is no thread's fault.
    private const int LongestStepMs = 1000;

    // The tick wraps after 497 days.
    private const long PlannedRebootMs = 400 * 86_400_000L;
    private const long TurnMs = 3_600_000;

    private readonly long[] _heardAtMs = new long[threads];
    private long _uptimeMs;
    private long _watchedMs;

    /// <summary>Each thread calls this with its own number, from 0, at every turn of its loop.</summary>
    public void Beat(int thread) => _heardAtMs[thread] = _watchedMs;

    /// <summary>The reason to reboot, or null. Call it at least once a second.</summary>
    public string? Check(long uptimeMs)
    {
        long stepMs = uptimeMs - _uptimeMs;
        _uptimeMs = uptimeMs;

        // After a wrap, threads that were asleep may never wake.
        if (stepMs < 0 || uptimeMs >= PlannedRebootMs + (TurnMs * nodeId))
        {
            return "the tick is near its wrap, or past it";
        }

        _watchedMs += stepMs < LongestStepMs ? stepMs : LongestStepMs;
        foreach (long heardAtMs in _heardAtMs)
        {
            if (_watchedMs - heardAtMs > StallMs)
            {
                return "a thread has stopped";
            }
        }

        return null;
    }
}
