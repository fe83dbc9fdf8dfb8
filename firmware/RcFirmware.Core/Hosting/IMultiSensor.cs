namespace RcFirmware.Core.Hosting;

/// <summary>
/// A sensor that measures several quantities. A <see cref="Station"/> then calls only <see cref="ReadAll"/>.
/// </summary>
public interface IMultiSensor : ISensor
{
    /// <summary>Called once a slot, on the station's thread. It must not throw.</summary>
    /// <param name="byQuantity">
    /// To be filled at the index of each <see cref="Settings.Quantity"/>, with NaN where there is no reading.
    /// </param>
    void ReadAll(double[] byQuantity);
}
