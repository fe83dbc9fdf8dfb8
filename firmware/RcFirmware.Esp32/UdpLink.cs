using System.Net;
using System.Net.Sockets;
using System.Threading;
using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Esp32;

/// <summary>
/// One socket, bound to no address in particular, so that it outlives Wi-Fi outages. It is left alone
/// during one: every call would throw, and the firmware prints a stack trace for each exception.
/// </summary>
internal sealed class UdpLink : IFrameLink
{
    private const int TimeoutMs = 20;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly IPEndPoint _everyone;
    private readonly WifiKeeper _wifi;
    private readonly bool _needsSource;

    // One byte more than a frame, so that a longer datagram shows.
    private readonly byte[] _buffer = new byte[Frame.MaxBytes + 1];

    public UdpLink(StationSettings settings, WifiKeeper wifi)
    {
        _wifi = wifi;
        _everyone = new IPEndPoint(IPAddress.Broadcast, settings.Port);
        _needsSource = settings.Link == LinkKind.Unicast;
        _socket.SendTimeout = TimeoutMs;
        _socket.ReceiveTimeout = TimeoutMs;
        _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Broadcast, true);
        _socket.Bind(new IPEndPoint(IPAddress.Any, settings.Port));
    }

    public void Send(long address, byte[] frame, int length)
    {
        if (!_wifi.IsOnline)
        {
            return;
        }

        try
        {
            _socket.SendTo(frame, length, SocketFlags.None, address == 0 ? _everyone : EndPointOf(address));
        }
        catch (SocketException)
        {
            // The frame is lost, as any frame may be.
            _wifi.Recheck();
        }
    }

    /// <summary>Waits for one datagram, and gives it to the station.</summary>
    public void Receive(Station station, int waitMs)
    {
        if (!_wifi.IsOnline)
        {
            Thread.Sleep(waitMs);
            return;
        }

        try
        {
            if (!_socket.Poll(waitMs * 1000, SelectMode.SelectRead))
            {
                return;
            }

            // Only ReceiveFrom allocates.
            EndPoint source = _everyone;
            int length = _needsSource ? _socket.ReceiveFrom(_buffer, ref source) : _socket.Receive(_buffer);
            station.Receive(_buffer, length, _needsSource ? AddressOf((IPEndPoint)source) : 0);
        }
        catch (SocketException)
        {
            _wifi.Recheck();
            Thread.Sleep(waitMs);
        }
    }

    private static IPEndPoint EndPointOf(long address)
    {
        byte[] octets = [(byte)(address >> 40), (byte)(address >> 32), (byte)(address >> 24), (byte)(address >> 16)];
        return new IPEndPoint(new IPAddress(octets), (int)(address & 0xFFFF));
    }

    private static long AddressOf(IPEndPoint source)
    {
        long address = 0;
        foreach (int octet in source.Address.GetAddressBytes())
        {
            address = (address << 8) + octet;
        }

        return (address << 16) + source.Port;
    }
}
