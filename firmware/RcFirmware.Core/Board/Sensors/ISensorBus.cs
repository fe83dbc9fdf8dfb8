namespace RcFirmware.Core.Board.Sensors;

/// <summary>An I²C bus with a sensor on it. Any method may throw.</summary>
public interface ISensorBus
{
    /// <summary>Sets up the bus afresh, for the chip at this address.</summary>
    void Open(int address);

    /// <summary>Fills the array from consecutive registers, and says whether the whole transfer succeeded.</summary>
    bool Read(int firstRegister, byte[] values);

    /// <summary>Says whether the whole transfer succeeded.</summary>
    bool Write(int registerNumber, int value);

    /// <summary>Waits at least so long.</summary>
    void Wait(int milliseconds);
}
