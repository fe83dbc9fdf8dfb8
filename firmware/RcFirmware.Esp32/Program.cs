using System;
using System.Threading;
using nanoFramework.Runtime.Native;
using RcFirmware.Core;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;

namespace RcFirmware.Esp32;

public static class Program
{
    // Long enough to count the blinks twice.
    private const int ShowMs = 10_000;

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
            Report(error);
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

    private static void Report(Exception error)
    {
        string cause = error is OutOfMemoryException ? FirmwareImages.OutOfMemory(BrokerClient.Image) : error.Message;
        if (_remote is not null && _remote.Fail(cause))
        {
            Console.WriteLine("Rebooting with the last good settings. The new ones failed: " + cause);
        }
        else if (error is OutOfMemoryException)
        {
            Show(Status.OutOfMemory, "Rebooting: " + cause);
        }
        else if (error is InputException)
        {
            // For ever, since a reboot would find the same settings, and a terminal may be plugged in at any time.
            while (true)
            {
                Show(Status.BadSettings, "Bad settings. " + cause);
            }
        }
        else
        {
            Console.WriteLine("Rebooting after a fault: " + error.ToString());
            Thread.Sleep(ShowMs);
        }
    }

    private static void Show(Status status, string message)
    {
        Console.WriteLine(message);
        _led ??= new OutputPin(BoardSettings.DefaultLedPin, activeLow: false);
        for (int ms = 0; ms < ShowMs; ms += Signals.StepMs)
        {
            _led.Set(Signals.IsLit(status, ms));
            Thread.Sleep(Signals.StepMs);
        }
    }
}
