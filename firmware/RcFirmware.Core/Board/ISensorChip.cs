namespace RcFirmware.Core.Board;

/// <summary>A BME280 or BMP280 behind a driver that hides failed transfers. Any method may throw.</summary>
public interface ISensorChip
{
    /// <summary>Sets up the bus afresh, for the chip at this address.</summary>
    void Open(int address);

    /// <summary>The register's value, or -1 unless the whole transfer succeeded.</summary>
    int ReadRegister(int number);

    /// <summary>Makes two drivers, each reading the calibration for itself. Leaves the chip reset and at ×1.</summary>
    void Start(bool isBme280);

    /// <summary>Runs one conversion to its end.</summary>
    void Convert();

    /// <summary>Has driver 0 or 1 fetch the last conversion, in °C, hPa or %RH.</summary>
    double Fetch(int driver);
}
