using RcFirmware.Core.Board.Sensors;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Board;

/// <summary>Guards against what an <see cref="ISensorChip"/>'s library hides. It gives one quantity, at ×1.</summary>
internal sealed class LibraryDriver(ISensorChip chip, Quantity quantity) : IChipDriver
{
    public int Identify(int address)
    {
        chip.Open(address);
        return chip.ReadRegister(Bmx280.IdRegister);
    }

    public bool Start(bool isBme280)
    {
        chip.Start(isBme280);
        return true;
    }

    // The library's two drivers agree only if no transfer failed, whether of this reading or of a calibration.
    public bool Measure(double[] byQuantity)
    {
        if (!IsSetUp())
        {
            return false;
        }

        chip.Convert();
        double reading = chip.Fetch(0);
        byQuantity[(int)quantity] = reading;
        return reading == chip.Fetch(1) && IsSetUp();
    }

    private bool IsSetUp() =>
        (chip.ReadRegister(Bmx280.ControlRegister) & Bmx280.OversamplingBits) == Bmx280.ControlFor(1);
}
