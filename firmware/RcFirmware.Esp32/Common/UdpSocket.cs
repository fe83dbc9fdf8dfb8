using System.Net;
using System.Net.Sockets;
using RcFirmware.Core.Board;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Esp32;

/// <summary>One socket, bound to no address in particular, so that it outlives Wi-Fi outages.</summary>
internal sealed class UdpSocket : IDatagramSocket
{
    private const int TimeoutMs = 20;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly IPEndPoint _everyone;
    private readonly bool _needsSource;

    // One byte more than a frame, so that a longer datagram shows.
    private readonly byte[] _buffer = new byte[Frame.MaxBytes + 1];

    public UdpSocket(StationSettings settings)
    {
        _everyone = new IPEndPoint(IPAddress.Broadcast, settings.Port);
        _needsSource = settings.Link == LinkKind.Unicast;
        _socket.SendTimeout = TimeoutMs;
        _socket.ReceiveTimeout = TimeoutMs;
        _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Broadcast, true);
        _socket.Bind(new IPEndPoint(IPAddress.Any, settings.Port));
    }

    public bool Send(long address, byte[] frame, int length)
    {
        try
        {
            _socket.SendTo(frame, length, SocketFlags.None, address == 0 ? _everyone : EndPointOf(address));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    public Arrival Receive(Station station, int waitMs)
    {
        try
        {
            if (!_socket.Poll(waitMs * 1000, SelectMode.SelectRead))
            {
                return Arrival.Nothing;
            }

            // Only ReceiveFrom allocates.
            EndPoint source = _everyone;
            int length = _needsSource ? _socket.ReceiveFrom(_buffer, ref source) : _socket.Receive(_buffer);
            station.Receive(_buffer, length, _needsSource ? AddressOf((IPEndPoint)source) : 0);
            return Arrival.Delivered;
        }
        catch (SocketException)
        {
            return Arrival.Failed;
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
