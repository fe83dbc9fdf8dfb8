using System.Device.Gpio;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>A pin that starts inactive, or no pin at all.</summary>
internal sealed class OutputPin
{
    private static readonly GpioController Controller = new();

    private readonly GpioPin? _pin;
    private readonly bool _activeLow;

    public OutputPin(int number, bool activeLow)
    {
        _pin = number == BoardSettings.NoPin ? null : Controller.OpenPin(number, PinMode.Output);
        _activeLow = activeLow;
        Set(false);
    }

    public void Set(bool active) => _pin?.Write(active != _activeLow);
}
