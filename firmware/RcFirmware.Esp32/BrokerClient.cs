using System;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using RcFirmware.Core;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>Gives each attempt at a connection a socket, and a thread to wait in.</summary>
internal sealed class BrokerClient(BrokerSettings settings) : IBrokerClient
{
    private const int AbortMs = 1000;

    private readonly X509Certificate? _authority = settings.CaFile is null ? null : ReadAuthority();
    private BrokerSocket? _socket;
    private MqttConnection? _connection;
    private Thread? _reader;

    public void Open(BrokerSession session)
    {
        _socket = new BrokerSocket(settings, _authority);
        _connection = new MqttConnection(settings, session, _socket);
        _reader = new Thread(_connection.Run);
        _reader.Start();
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained) =>
        _connection!.Publish(topic, payload, confirmed, retained);

    // The reader goes first: the firmware's TLS code does not expect its socket to be closed under it.
    public void Close()
    {
        try
        {
            if (_reader is { IsAlive: true })
            {
                _reader.Abort();
                _reader.Join(AbortMs);
            }
        }
        finally
        {
            // Abort throws if the thread has just ended.
            _socket?.Close();
        }
    }

    private static X509Certificate ReadAuthority()
    {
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
}
