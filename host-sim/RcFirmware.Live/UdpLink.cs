using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using RcFirmware.Core;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live;

/// <summary>Frames over UDP. One thread sends and receives.</summary>
internal sealed class UdpLink : IFrameLink, IDisposable
{
    private static readonly IPAddress LoopbackBroadcast = IPAddress.Parse("127.255.255.255");

    private readonly Socket _listener;
    private readonly Socket _sender;
    private readonly SocketAddress? _everyone;
    private readonly SocketAddress _target = new(AddressFamily.InterNetwork);
    private readonly SocketAddress _source = new(AddressFamily.InterNetwork);

    private UdpLink(Socket listener, Socket sender, IPEndPoint? everyone) =>
        (_listener, _sender, _everyone) = (listener, sender, everyone?.Serialize());

    public IPEndPoint EndPoint => (IPEndPoint)_listener.LocalEndPoint!;

    /// <summary>The chance that an arriving frame is thrown away, to try a network under loss.</summary>
    public double Loss { get; set; }

    /// <summary>The link that the settings ask for, or null where frames travel over MQTT.</summary>
    public static UdpLink? Open(StationSettings settings, IPAddress local)
    {
        if (IPAddress.IsLoopback(local) && settings.Peers.Any(peer => peer >> 40 != 127))
        {
            throw new InputException("Some peers are on other machines, and this node is bound to loopback. "
                + "Give --bind with this machine's address.");
        }

        return settings.Link switch
        {
            LinkKind.Broadcast => Broadcast(local, settings.Port),
            LinkKind.Unicast => Unicast(local, settings.Port),
            _ => null,
        };
    }

    /// <param name="port">0 picks a free one.</param>
    public static UdpLink Unicast(IPAddress local, int port)
    {
        Socket socket = Bind(local, port, shared: false);
        return new UdpLink(socket, socket, everyone: null);
    }

    /// <summary>Any number of nodes on one machine may share the port.</summary>
    public static UdpLink Broadcast(IPAddress local, int port)
    {
        // The sender's address picks the interface. But outside Windows, a socket bound to it would hear no broadcast.
        bool loopback = IPAddress.IsLoopback(local);
        IPAddress heardAt = loopback ? LoopbackBroadcast : IPAddress.Any;
        if (OperatingSystem.IsWindows())
        {
            heardAt = local;
        }

        Socket sender = Bind(local, 0, shared: true);
        try
        {
            var everyone = new IPEndPoint(loopback ? LoopbackBroadcast : IPAddress.Broadcast, port);
            return new UdpLink(Bind(heardAt, port, shared: true), sender, everyone);
        }
        catch
        {
            sender.Dispose();
            throw;
        }
    }

    public void Send(long address, byte[] frame, int length)
    {
        BinaryPrimitives.WriteUInt16BigEndian(Port(_target), (ushort)address);
        BinaryPrimitives.WriteUInt32BigEndian(Host(_target), (uint)(address >> 16));
        try
        {
            _sender.SendTo(frame.AsSpan(0, length), SocketFlags.None, address == 0 ? _everyone! : _target);
        }
        catch (SocketException)
        {
            // The network is down or the buffer full: one more lost frame.
        }
    }

    /// <summary>Waits for a datagram, and says whether one came.</summary>
    public bool TryReceive(byte[] buffer, int waitMs, out int length, out long source)
    {
        (length, source) = (0, 0);
        try
        {
            if (!_listener.Poll(waitMs * 1000, SelectMode.SelectRead))
            {
                return false;
            }

            length = _listener.ReceiveFrom(buffer, SocketFlags.None, _source);
            long host = BinaryPrimitives.ReadUInt32BigEndian(Host(_source));
            source = (host << 16) | BinaryPrimitives.ReadUInt16BigEndian(Port(_source));
            return Random.Shared.NextDouble() >= Loss;
        }
        catch (SocketException)
        {
            // Windows reports here that an earlier frame found no one, or that this one was too long.
            return false;
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        _sender.Dispose();
    }

    // The fields of a sockaddr_in, used in place so that no frame allocates.
    private static Span<byte> Port(SocketAddress address) => address.Buffer.Span[2..4];

    private static Span<byte> Host(SocketAddress address) => address.Buffer.Span[4..8];

    private static Socket Bind(IPAddress address, int port, bool shared)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
        {
            Blocking = false,
            EnableBroadcast = shared,
        };
        try
        {
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, shared && port != 0);
            socket.Bind(new IPEndPoint(address, port));
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new InputException(error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => $"UDP port {port} is in use. Give this node another --port.",
                SocketError.AddressNotAvailable when address.Equals(LoopbackBroadcast) =>
                    "This system has no broadcast on loopback. Use link = unicast, or --bind.",
                SocketError.AddressNotAvailable => $"{address} is not an address of this machine.",
                _ => $"UDP port {port} at {address} cannot be used: {error.Message}.",
            });
        }
    }
}
