namespace RcFirmware.Core.Board;

/// <summary>What a board most needs to tell its owner. The number is that of the LED's blinks.</summary>
public enum Status
{
    Ok = 1,
    BadSettings = 2,
    SensorFault = 3,
    NoWifi = 4,
    NoBroker = 5,

    /// <summary>It knows of no other node, or another has its id.</summary>
    Alone = 6,

    /// <summary>It is about to reboot, for want of heap.</summary>
    OutOfMemory = 7,
}
