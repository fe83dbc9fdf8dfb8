using System;
using System.IO;
using System.Threading;
using nanoFramework.Runtime.Native;
using RcFirmware.Core;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

public static class Program
{
    private const int PauseAfterFailureMs = 60_000;
    private const int RepeatComplaintMs = 10_000;

    // A program that ends leaves the board waiting for a debugger, so every way out is a reboot.
    public static void Main()
    {
        try
        {
            var settings = BoardSettings.Load(ReadFlash(BoardSettings.FlashFile), SystemInfo.TargetName);
            byte[]? authority = settings.Station.Broker?.CaFile is null ? null : ReadFlash(BoardSettings.FlashAuthorityFile);
            Console.WriteLine("Rebooting: " + new Firmware(settings, authority).Run());
        }
        catch (InputException error)
        {
            Complain(error.Message);
        }
        catch (Exception error)
        {
            Console.WriteLine("Rebooting in a minute: " + error.ToString());
            Thread.Sleep(PauseAfterFailureMs);
        }
        finally
        {
            Power.RebootDevice();
        }
    }

    private static byte[] ReadFlash(string path) =>
        File.Exists(path) ? File.ReadAllBytes(path) : throw new InputException(path + " is missing: run rcnet provision, and deploy its files.");

    // For ever, since a reboot would find the same settings, and a terminal may be plugged in at any time.
    private static void Complain(string message)
    {
        var led = new OutputPin(BoardSettings.DefaultLedPin, activeLow: false);
        while (true)
        {
            Console.WriteLine("Bad settings. " + message);
            for (int ms = 0; ms < RepeatComplaintMs; ms += Signals.StepMs)
            {
                led.Set(Signals.IsLit(Status.BadSettings, ms));
                Thread.Sleep(Signals.StepMs);
            }
        }
    }
}
