using System.Device.Wifi;
using System.Net;
using System.Net.NetworkInformation;
using RcFirmware.Core.Board;

namespace RcFirmware.Esp32;

/// <summary>Uses the adapter itself, since WifiNetworkHelper rewrites flash at every attempt.</summary>
/// <param name="ssid">Null leaves the board on the network that its firmware has stored.</param>
internal sealed class WifiRadio(string? ssid, string password) : IWifi
{
    private WifiAdapter? _adapter;

    /// <summary>Why the last attempt to join failed, or null.</summary>
    public string? Fault { get; private set; }

    public bool IsConnected =>
        NetworkInterface.GetIsNetworkAvailable() && IPGlobalProperties.GetIPAddress() != IPAddress.Any;

    public void Join()
    {
        if (ssid is null)
        {
            return;
        }

        _adapter ??= WifiAdapter.FindAllAdapters()[0];
        Fault = _adapter.Connect(ssid, WifiReconnectionKind.Automatic, password).ConnectionStatus switch
        {
            WifiConnectionStatus.Success => null,
            WifiConnectionStatus.NetworkNotAvailable => "no 2.4 GHz network of that name is in range",
            WifiConnectionStatus.InvalidCredential => "the password was refused, or the signal is too weak",
            WifiConnectionStatus.Timeout => "the access point did not answer in time",
            _ => "the network could not be joined",
        };
    }
}
