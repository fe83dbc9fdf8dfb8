using System;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using RcFirmware.Core;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

internal sealed class BrokerSocket(BrokerSettings settings, X509Certificate? authority) : IBrokerSocket
{
    private const int SendTimeoutMs = 5000;
    private const int AbortMs = 1000;

    // The clock starts at 1970, until a time server answers.
    private const int EarliestYear = 2025;

    // lwIP's TCP_KEEPIDLE, TCP_KEEPINTVL and TCP_KEEPCNT, which the firmware passes on as they are.
    private const SocketOptionName KeepIdleSeconds = (SocketOptionName)3;
    private const SocketOptionName KeepIntervalSeconds = (SocketOptionName)4;
    private const SocketOptionName KeepCount = (SocketOptionName)5;

    // The C library's ECONNRESET, which is what lwIP calls a refusal, and its ECONNREFUSED.
    private const int Reset = 104;
    private const int Refused = 111;

    private Socket? _socket;
    private SslStream? _tls;

    public bool IsClockSet => DateTime.UtcNow.Year >= EarliestYear;

    /// <summary>Null where the settings name none.</summary>
    public static X509Certificate? ReadAuthority(BrokerSettings settings)
    {
        if (settings.CaFile is null)
        {
            return null;
        }

        // The native parser needs PEM text to end in a zero.
        byte[] pem = Flash.Require(BoardSettings.FlashAuthorityFile);
        byte[] terminated = new byte[pem.Length + 1];
        Array.Copy(pem, terminated, pem.Length);
        try
        {
            return new X509Certificate(terminated);
        }
        catch (OutOfMemoryException)
        {
            throw;
        }
        catch (Exception)
        {
            throw new InputException(BoardSettings.FlashAuthorityFile + " holds no readable certificate.");
        }
    }

    /// <summary>Call it before <see cref="Close"/>: TLS does not expect its socket to close under it.</summary>
    /// <param name="user">A thread that may be waiting in the socket.</param>
    public static void Interrupt(Thread? user)
    {
        try
        {
            if (user is { IsAlive: true })
            {
                user.Abort();
                user.Join(AbortMs);
            }
        }
        catch (Exception)
        {
            // Abort throws if the thread has just ended.
        }
    }

    public Reach Connect()
    {
        if (LookUp() is not { } address)
        {
            return Reach.UnknownName;
        }

        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        _socket = socket;
        socket.SendTimeout = SendTimeoutMs;
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.NoDelay, true);
        try
        {
            socket.Connect(new IPEndPoint(address, settings.Port));
            return Reach.Connected;
        }
        catch (SocketException)
        {
            // The exception's own code is left over from the start of the attempt.
            int error = (int)socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error);
            return error is Reset or Refused ? Reach.Refused : Reach.Unreachable;
        }
    }

    public void Secure()
    {
        // lwIP runs on while the handshake stops the interpreter. It ends a connection whose peer is gone for 35 s.
        Socket socket = _socket!;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, KeepIdleSeconds, 20);
        socket.SetSocketOption(SocketOptionLevel.Tcp, KeepIntervalSeconds, 5);
        socket.SetSocketOption(SocketOptionLevel.Tcp, KeepCount, 3);

        var tls = new SslStream(socket);
        _tls = tls;
        tls.AuthenticateAsClient(settings.Host, null, authority, SslProtocols.Tls12);
    }

    public bool Answers(int timeoutMs)
    {
        try
        {
            return _socket!.Poll(timeoutMs * 1000, SelectMode.SelectRead);
        }
        catch (SocketException)
        {
            // A server that resets the connection is alive too.
            return true;
        }
    }

    public int Read(byte[] buffer, int offset, int count) =>
        _tls is { } tls ? tls.Read(buffer, offset, count) : _socket!.Receive(buffer, offset, count, SocketFlags.None);

    public void Write(byte[] buffer, int count)
    {
        if (_tls is { } tls)
        {
            tls.Write(buffer, 0, count);
        }
        else
        {
            _socket!.Send(buffer, 0, count, SocketFlags.None);
        }
    }

    public void Close()
    {
        _tls?.Dispose();
        _socket?.Close();
    }

    // A name, unlike an address, stalls every thread until the DNS server answers.
    private IPAddress? LookUp()
    {
        try
        {
            IPAddress[] addresses = Dns.GetHostEntry(settings.Host).AddressList;
            return addresses.Length > 0 ? addresses[0] : null;
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
