namespace RcFirmware.Core.Hosting;

/// <summary>
/// A sensor that reports when it chooses, and whose last report is read again meanwhile.
/// Both members describe the latest <see cref="IMultiSensor.ReadAll"/>.
/// </summary>
public interface IHoldingSensor : IMultiSensor
{
    /// <summary>Has the bit <c>1 &lt;&lt; quantity</c> for each value that only repeats an earlier report.</summary>
    int HeldMask { get; }

    /// <summary>The values are the first from another sensor, so the baseline must start afresh.</summary>
    bool IsReplaced { get; }
}
