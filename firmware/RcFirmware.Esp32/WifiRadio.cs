using System.Device.Wifi;
using System.Net;
using System.Net.NetworkInformation;
using RcFirmware.Core.Board;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>Uses the adapter itself, since WifiNetworkHelper rewrites flash at every attempt.</summary>
internal sealed class WifiRadio(BoardSettings settings) : IWifi
{
    private WifiAdapter? _adapter;

    public bool IsConnected => NetworkInterface.GetIsNetworkAvailable() && IPAddress.GetDefaultLocalAddress() != IPAddress.Any;

    public void Join()
    {
        if (settings.WifiSsid is not null)
        {
            _adapter ??= WifiAdapter.FindAllAdapters()[0];
            _adapter.Connect(settings.WifiSsid, WifiReconnectionKind.Automatic, settings.WifiPassword);
        }
    }
}
