using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RcFirmware.Testing;

/// <summary>Waits for a condition. The deadline is generous, since only a failing test meets it.</summary>
public static class Wait
{
    private const int LongestPauseMs = 25;
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        UntilAsync(() => Task.FromResult(condition()), what);

    public static async Task UntilAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var waited = Stopwatch.StartNew();

        // Most conditions come true within a millisecond or two.
        for (int pauseMs = 1; !await condition(); pauseMs = Math.Min(2 * pauseMs, LongestPauseMs))
        {
            if (waited.Elapsed > Deadline)
            {
                throw new TimeoutException($"Waited {Deadline.TotalSeconds} s in vain for: {what}");
            }

            await Task.Delay(pauseMs);
        }
    }
}
