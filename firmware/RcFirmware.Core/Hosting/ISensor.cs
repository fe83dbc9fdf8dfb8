namespace RcFirmware.Core.Hosting;

/// <summary>Where a <see cref="Station"/> gets its readings.</summary>
public interface ISensor
{
    /// <summary>Called once a slot, on the station's thread. NaN means no reading. It must not throw.</summary>
    double Read();
}
