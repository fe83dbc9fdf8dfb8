namespace RcFirmware.Core.Board.Sensors;

/// <summary>What a sensor's guard asks of a BME280 or BMP280. Any method may throw.</summary>
internal interface IChipDriver
{
    /// <summary>The id register of the chip at this address, or -1. Later calls go to the same address.</summary>
    int Identify(int address);

    /// <summary>Resets the chip and sets it up. Says whether that succeeded.</summary>
    bool Start(bool isBme280);

    /// <summary>Runs one conversion, and says whether it can be trusted. Leaves alone what the chip lacks.</summary>
    /// <param name="byQuantity">Takes °C, hPa and %RH.</param>
    bool Measure(double[] byQuantity);
}
