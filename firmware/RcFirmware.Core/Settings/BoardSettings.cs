namespace RcFirmware.Core.Settings;

/// <summary>How a board is wired.</summary>
public sealed class BoardSettings
{
    internal const string Keys = "wifi-ssid";
}
