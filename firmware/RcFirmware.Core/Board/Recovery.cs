using System;
using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Board;

/// <summary>What a board does when it could not start, or a thread has died.</summary>
public sealed class Recovery
{
    // Long enough to count the blinks twice.
    private const int ShowMs = 10_000;

    /// <summary>For the serial port.</summary>
    public readonly string Message;

    /// <summary>What the LED blinks meanwhile. It stays dark for 0.</summary>
    public readonly Status Status;

    /// <summary>How long to show it before the reboot, or before showing it again.</summary>
    public readonly int WaitMs;

    private Recovery(string message, Status status, int waitMs)
    {
        Message = message;
        Status = status;
        WaitMs = waitMs;
    }

    /// <summary>
    /// False where a reboot would find the same settings. The message is then repeated for ever, since a terminal
    /// may be plugged in at any time.
    /// </summary>
    public bool Reboots => Status != Status.BadSettings;

    /// <summary>Gives up a revision that is on trial, since it is the likeliest cause.</summary>
    /// <param name="outOfMemory">What to say of a heap that is too small, with this image's advice.</param>
    public static Recovery After(Exception error, RemoteSettings? remote, string outOfMemory)
    {
        string cause = error is OutOfMemoryException ? outOfMemory : error.Message;
        if (remote is not null && remote.Fail(cause))
        {
            return new Recovery("Rebooting with the last good settings. The new ones failed: " + cause, 0, 0);
        }

        return error switch
        {
            OutOfMemoryException => new Recovery("Rebooting: " + cause, Status.OutOfMemory, ShowMs),
            InputException => new Recovery("Bad settings. " + cause, Status.BadSettings, ShowMs),
            _ => new Recovery("Rebooting after a fault: " + error.ToString(), 0, ShowMs),
        };
    }
}
