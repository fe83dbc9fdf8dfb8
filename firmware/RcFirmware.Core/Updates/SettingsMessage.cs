using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Updates;

/// <summary>
/// The form of published settings: a settings file for one node, between a heading and a signature.
/// It starts with <c>#</c> where a frame starts with its version, so neither can pass for the other,
/// though one key signs both. docs/reference/over-the-air.md has an example.
/// </summary>
public static class SettingsMessage
{
    public const int MaxBytes = 2048;

    /// <summary>It ends the message: the HMAC-SHA-256 of all that went before, in lower-case hex.</summary>
    public const int SignatureBytes = 64;

    // Wi-Fi, the broker, the link, the key, ids and pins are absent: a mistake in one could put a node out of reach.
    private const string ChangeableKeys = " " + DetectionSettings.Keys + " " + SensorSettings.Keys + " " + Limit.Keys
        + " oversampling survey state-every home-assistant home-assistant-prefix revision ";

    /// <summary>
    /// What a message starts with, up to the digits of its revision. It binds the message to one node.
    /// </summary>
    public static string Heading(string network, string node) =>
        "# rcnet-settings 1\n# " + network + "\n# " + node + "\nrevision = ";

    public static bool MayChange(string key) => ChangeableKeys.IndexOf(" " + key + " ") >= 0;

    /// <summary>The revision of a whole message that was signed for this node, and 0 for any other bytes.</summary>
    public static int RevisionOf(byte[] message, byte[] heading, IFrameMac mac)
    {
        int signed = message.Length - SignatureBytes;
        if (signed <= heading.Length || message.Length > MaxBytes)
        {
            return 0;
        }

        for (int i = 0; i < heading.Length; i++)
        {
            if (message[i] != heading[i])
            {
                return 0;
            }
        }

        return IsSigned(message, signed, mac) ? ReadWhole(message, heading.Length, signed) : 0;
    }

    /// <summary>The settings in an authentic message.</summary>
    /// <exception cref="InputException">They cannot be read, or one of them may not be published.</exception>
    internal static SettingsFile Open(byte[] message)
    {
        var file = SettingsFile.Parse(Utf8.Decode(message, message.Length - SignatureBytes), "the message");
        foreach (Setting setting in file.ToArray())
        {
            if (!MayChange(setting.Key))
            {
                throw new InputException(setting.Place + ": " + setting.Key + " cannot be changed over the air.");
            }
        }

        return file;
    }

    // No early exit, so that timing does not tell how much of a guess was right.
    private static bool IsSigned(byte[] message, int signed, IFrameMac mac)
    {
        byte[] expected = mac.Compute(message, signed);
        byte[] digits = Utf8.Encode("0123456789abcdef");
        int difference = 0;
        for (int i = 0; i < SignatureBytes / 2; i++)
        {
            difference |= digits[expected[i] >> 4] ^ message[signed + (2 * i)];
            difference |= digits[expected[i] & 15] ^ message[signed + (2 * i) + 1];
        }

        return difference == 0;
    }

    private static int ReadWhole(byte[] message, int start, int end)
    {
        long value = 0;
        for (int at = start; at < end && message[at] != '\n'; at++)
        {
            int digit = message[at] - '0';
            value = (value * 10) + digit;
            if (digit is < 0 or > 9 || value > int.MaxValue)
            {
                return 0;
            }
        }

        return (int)value;
    }
}
