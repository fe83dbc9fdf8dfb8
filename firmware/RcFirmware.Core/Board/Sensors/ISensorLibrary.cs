namespace RcFirmware.Core.Board.Sensors;

/// <summary>A library's driver for a BME280 or BMP280, which hides failed transfers. Any method may throw.</summary>
public interface ISensorLibrary
{
    /// <summary>Makes a new driver for the chip that the bus is open to, and sets it up with no filter.</summary>
    /// <param name="oversamplingCode">The chip's own, for every quantity: 1 to 5 stand for ×1 to ×16.</param>
    void Start(bool isBme280, int oversamplingCode);

    /// <summary>Runs one conversion to its end. Leaves alone what the chip lacks.</summary>
    /// <param name="byQuantity">Takes °C, hPa and %RH.</param>
    void Measure(double[] byQuantity);
}
