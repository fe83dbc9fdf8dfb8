namespace RcFirmware.Core.Settings;

/// <summary>How a live node reaches its neighbours and its broker.</summary>
public sealed class StationSettings
{
    internal const string Keys = "link";
}
