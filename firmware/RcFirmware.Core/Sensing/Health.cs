namespace RcFirmware.Core.Sensing;

/// <summary>Why a node adds no evidence of its own. With a sensor fault it still relays others'.</summary>
public enum Health
{
    Ok,
    NoReading,
    OutOfRange,
    Stuck,

    /// <summary>Beyond the clip for so long that the reading says nothing new.</summary>
    OffScale,

    /// <summary>Another node has this one's id, so this one stays out of the average.</summary>
    DuplicateId,

    /// <summary>
    /// The reading has made a lasting leap in a direction that raises no alarm. It still counts as evidence.
    /// </summary>
    Leap,
}
