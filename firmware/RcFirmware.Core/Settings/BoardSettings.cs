using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Settings;

public enum Chip
{
    Esp32,
    C3,
    S3,
}

/// <summary>All that a board reads from its flash: how it is wired, its Wi-Fi, and its station's settings.</summary>
public sealed class BoardSettings
{
    public const string FlashFile = @"I:\rcnet.conf";

    /// <summary>Where a board finds the certificate, whatever path <c>broker-ca</c> gives.</summary>
    public const string FlashAuthorityFile = @"I:\broker-ca.pem";

    /// <summary>The keys, parted by spaces, that a new calibration replaces. The others describe the site.</summary>
    public const string CalibratedKeys = DetectionSettings.Keys + " mean sigma baseline clip";

    public const int NoPin = -1;

    /// <summary>It is free on every chip, so a board can blink before it has settings.</summary>
    public const int DefaultLedPin = 4;

    internal const string Keys = "wifi-ssid wifi-password chip sensor-address oversampling "
        + "sda-pin scl-pin led-pin alarm-pin heartbeat-pin led-active alarm-active";

    // Driving one of the others, which serve flash, PSRAM or the console, could crash every boot.
    private const string FreeClassicPins = "2|4|5|13|14|15|18|19|21|22|23|25|26|27|32|33";
    private const string FreeC3Pins = "0|1|2|3|4|5|6|7|8|9|10";
    private const string FreeS3Pins = "1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16|17|18|21|38|39|40|41|42|47|48";

    private long _pinsTaken;

    public readonly StationSettings Station;

    public readonly Chip Chip;

    /// <summary>Null leaves the board on the network that its firmware has stored.</summary>
    public readonly string? WifiSsid;

    public readonly string WifiPassword;

    /// <summary>0x76, 0x77, or 0 to try both.</summary>
    public readonly int SensorAddress;

    /// <summary>How many samples the sensor averages for each reading: 1, 2, 4, 8 or 16.</summary>
    public readonly int Oversampling;

    public readonly int SdaPin;

    public readonly int SclPin;

    public readonly int LedPin;

    public readonly int AlarmPin;

    /// <summary>It changes twice a second while the firmware runs, for an external watchdog.</summary>
    public readonly int HeartbeatPin;

    public readonly bool LedActiveLow;

    public readonly bool AlarmActiveLow;

    public BoardSettings(SettingsFile file)
    {
        Station = new StationSettings(file);
        if (Station.Node.Sensor.Quantity == Quantity.Other)
        {
            throw file.Error("quantity", "must be temperature, pressure or humidity");
        }

        // The firmware's buffers hold no more.
        WifiSsid = Credential(file, "wifi-ssid", 1, 31);
        WifiPassword = Credential(file, "wifi-password", 8, 63) ?? "";

        int address = file.Choice("sensor-address", 0, "auto|0x76|0x77");
        SensorAddress = address == 0 ? 0 : 0x75 + address;
        Oversampling = ReadOversampling(file, Station.Node.Detection.SlotMs);
        Chip = (Chip)file.Choice("chip", 0, "esp32|c3|s3");
        bool classic = Chip == Chip.Esp32;
        SdaPin = Pin(file, "sda-pin", classic ? 21 : 6, "");
        SclPin = Pin(file, "scl-pin", classic ? 22 : 7, "");
        LedPin = Pin(file, "led-pin", DefaultLedPin, "|none");
        AlarmPin = Pin(file, "alarm-pin", classic ? 23 : 5, "|none");
        HeartbeatPin = Pin(file, "heartbeat-pin", NoPin, "|none");
        LedActiveLow = file.Choice("led-active", 0, "high|low") == 1;
        AlarmActiveLow = file.Choice("alarm-active", 0, "high|low") == 1;
    }

    /// <summary>Reads a settings file as it lies in flash.</summary>
    /// <param name="target">The name of the board's firmware, which knows the chip better than the file does.</param>
    public static BoardSettings Load(byte[] utf8, string target) => new(Parse(utf8, target));

    /// <summary>The first half of <see cref="Load"/>, for a board that lays other settings over its own.</summary>
    public static SettingsFile Parse(byte[] utf8, string target) =>
        SettingsFile.Parse(Utf8.Decode(utf8, utf8.Length), FlashFile).With("chip", ChipOf(target));

    /// <summary>The longest that a BME280 takes for all three quantities (its datasheet, section 9.1).</summary>
    internal static int ConversionMs(int oversampling) => (2400 + (6900 * oversampling) + 999) / 1000;

    private static string ChipOf(string target)
    {
        if (target.IndexOf("C3") >= 0)
        {
            return "c3";
        }

        return target.IndexOf("S3") >= 0 ? "s3" : "esp32";
    }

    // A file without the key keeps ×1, which its calibration assumed. A board hears no frames while it converts.
    private static int ReadOversampling(SettingsFile file, int slotMs)
    {
        int oversampling = 1 << file.Choice("oversampling", 0, "1|2|4|8|16");
        int leastSlotMs = 2 * ConversionMs(oversampling);
        if (oversampling > 1 && slotMs < leastSlotMs)
        {
            throw file.Error("oversampling", "needs a slot of " + leastSlotMs.ToString() + "ms or more");
        }

        return oversampling;
    }

    private static string? Credential(SettingsFile file, string key, int leastBytes, int mostBytes)
    {
        string text = file.Text(key) ?? "";
        int bytes = Utf8.Encode(text).Length;
        if (bytes > 0 && (bytes < leastBytes || bytes > mostBytes))
        {
            throw file.Error(key, "must have " + leastBytes.ToString() + " to " + mostBytes.ToString() + " bytes");
        }

        return bytes == 0 ? null : text;
    }

    private string FreePins() => Chip switch
    {
        Chip.C3 => FreeC3Pins,
        Chip.S3 => FreeS3Pins,
        _ => FreeClassicPins,
    };

    private int Pin(SettingsFile file, string key, int otherwise, string orNone)
    {
        file.Choice(key, 0, FreePins() + orNone);
        int pin = file.Text(key) is { } text ? StationSettings.Whole(text, 63) : otherwise;
        long bit = pin == NoPin ? 0 : 1L << pin;
        if ((_pinsTaken & bit) != 0)
        {
            throw file.Error(key, "shares GPIO " + pin.ToString() + " with another pin");
        }

        _pinsTaken |= bit;
        return pin;
    }
}
