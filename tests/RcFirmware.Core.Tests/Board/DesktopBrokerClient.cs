using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

/// <summary>The board's MQTT connection over .NET's sockets, joined as the board's adapters join it.</summary>
internal sealed class DesktopBrokerClient(BrokerSettings settings) : IBrokerClient
{
    private LoopbackSocket _socket;
    private MqttConnection _connection;

    public void Open(BrokerSession session)
    {
        _socket = new LoopbackSocket(settings);
        _connection = new MqttConnection(settings, session, _socket);
        new Thread(_connection.Run) { IsBackground = true }.Start();
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained) =>
        _connection.Publish(topic, payload, confirmed, retained);

    public void Close() => _socket?.Close();

    private sealed class LoopbackSocket(BrokerSettings settings) : IBrokerSocket
    {
        private Stream _stream;

        public bool IsClockSet => true;

        public Reach Connect()
        {
            try
            {
                _stream = new TcpClient(settings.Host, settings.Port) { NoDelay = true }.GetStream();
                return Reach.Connected;
            }
            catch (SocketException)
            {
                return Reach.Refused;
            }
        }

        public void Secure()
        {
            var trust = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            trust.CustomTrustStore.ImportFromPemFile(settings.CaFile);
            var tls = new SslStream(_stream);
            _stream = tls;
            tls.AuthenticateAsClient(new SslClientAuthenticationOptions { TargetHost = settings.Host, CertificateChainPolicy = trust });
        }

        public bool Answers(int timeoutMs) => ((NetworkStream)_stream).Socket.Poll(timeoutMs * 1000, SelectMode.SelectRead);

        public int Read(byte[] buffer, int offset, int count) => _stream.Read(buffer, offset, count);

        public void Write(byte[] buffer, int count) => _stream.Write(buffer, 0, count);

        public void Close() => _stream?.Dispose();
    }
}
