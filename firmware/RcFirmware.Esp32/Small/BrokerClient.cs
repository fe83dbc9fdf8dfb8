using System.Security.Cryptography.X509Certificates;
using System.Threading;
using RcFirmware.Core.Board;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>MQTT through Core's own client. Each attempt to connect has a socket, and a thread to wait in.</summary>
internal sealed class BrokerClient(BrokerSettings settings) : IBrokerClient
{
    public const FirmwareImage Image = FirmwareImage.Small;

    private readonly X509Certificate? _authority = BrokerSocket.ReadAuthority(settings);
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

    public void Close()
    {
        BrokerSocket.Interrupt(_reader);
        _socket?.Close();
    }
}
