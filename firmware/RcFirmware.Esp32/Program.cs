using System;
using System.Threading;
using nanoFramework.Runtime.Native;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Esp32;

public static class Program
{
    private static OutputPin? _led;
    private static RemoteSettings? _remote;

    // A program that ends leaves the board waiting for a debugger, so every way out is a reboot.
    public static void Main()
    {
        try
        {
            Console.WriteLine("Rebooting: " + Start().Run());
        }
        catch (Exception error)
        {
            Recover(Recovery.After(error, _remote, FirmwareImages.OutOfMemory(BrokerClient.Image)));
        }
        finally
        {
            Power.RebootDevice();
        }
    }

    private static Firmware Start()
    {
        BoardSettings settings = ReadSettings();
        _led = new OutputPin(settings.LedPin, settings.LedActiveLow);
        return new Firmware(settings, _remote, _led);
    }

    // A method of its own, so that the files' text is garbage by the time the node needs the room.
    private static BoardSettings ReadSettings()
    {
        SettingsFile own = BoardSettings.Parse(Flash.Require(BoardSettings.FlashFile), SystemInfo.TargetName);
        _remote = RemoteSettings.Open(own, new Flash(), NativeMac.For(new NodeSettings(own).Key));
        return new BoardSettings(_remote?.Start(own) ?? own);
    }

    private static void Recover(Recovery recovery)
    {
        do
        {
            Console.WriteLine(recovery.Message);
            for (int ms = 0; ms < recovery.WaitMs; ms += Signals.StepMs)
            {
                _led ??= new OutputPin(BoardSettings.DefaultLedPin, activeLow: false);
                _led.Set(Signals.IsLit(recovery.Status, ms));
                Thread.Sleep(Signals.StepMs);
            }
        }
        while (!recovery.Reboots);
    }
}
