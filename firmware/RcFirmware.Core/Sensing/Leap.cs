namespace RcFirmware.Core.Sensing;

/// <summary>Counts readings in a row that lie beyond the <c>leap</c> setting, on one side of the baseline.</summary>
internal sealed class Leap
{
    public LeapStage Stage;

    /// <summary>1 for upward and −1 for downward, unless there is no leap.</summary>
    public int Sign;

    /// <summary>The baseline stays where it was meanwhile.</summary>
    public bool MayBeGlitch => Stage is LeapStage.OneReading or LeapStage.TwoReadings;

    /// <summary>Takes a reading that has leapt that way.</summary>
    public void Count(int sign)
    {
        Stage = Stage switch
        {
            _ when sign != Sign => LeapStage.OneReading,
            LeapStage.OneReading => LeapStage.TwoReadings,
            _ => LeapStage.Lasting,
        };
        Sign = sign;
    }

    public void End()
    {
        Stage = LeapStage.None;
        Sign = 0;
    }
}

internal enum LeapStage
{
    None,
    OneReading,
    TwoReadings,

    /// <summary>Three readings or more, so the change is real.</summary>
    Lasting,
}
