using System;
using System.Reflection;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Messages;
using RcFirmware.Core.Board;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>MQTT through M2Mqtt. Each attempt to connect has a new client, since one that failed is unsafe.</summary>
internal sealed class BrokerClient(BrokerSettings settings) : IBrokerClient
{
    public const FirmwareImage Image = FirmwareImage.Standard;

    private readonly X509Certificate? _authority = BrokerSocket.ReadAuthority(settings);
    private Connection? _connection;

    public void Open(BrokerSession session)
    {
        _connection = new Connection(settings, session, new BrokerSocket(settings, _authority));
        _connection.Start();
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained)
    {
        MqttQoSLevel qos = confirmed ? MqttQoSLevel.AtLeastOnce : MqttQoSLevel.AtMostOnce;
        return _connection!.Client.Publish(topic, payload, null, null, qos, retained);
    }

    public void Close()
    {
        Connection? connection = _connection;
        _connection = null;
        connection?.Stop();
    }

    /// <summary>One client, and the channel that gives it a <see cref="PacketFilter"/> in place of a socket.</summary>
    private sealed class Connection(BrokerSettings settings, BrokerSession session, BrokerSocket socket)
        : IMqttNetworkChannel
    {
        private const int DeliveryMs = 10_000;
        private const int EndedMs = 100;

        private readonly PacketFilter _filter = new(settings, session, socket);
        private readonly AutoResetEvent _delivered = new(false);
        private Thread? _opener;
        private Thread? _reader;
        private Thread? _writer;

        // The constructor looks its host up, which stalls the board unless that is an address. It is never used.
        public readonly MqttClient Client = new("127.0.0.1");

        public bool DataAvailable => throw new NotSupportedException();

        public bool ValidateServerCertificate { get; set; }

        public void Start()
        {
            // MqttClient has no public way to take a channel.
            FieldInfo channel = typeof(MqttClient).GetField("_channel", BindingFlags.Instance | BindingFlags.NonPublic)
                ?? throw new NotSupportedException("this version of M2Mqtt is not the one that the firmware pins");
            channel.SetValue(Client, this);
            Client.MqttMsgPublishReceived += OnMessage;
            Client.MqttMsgSubscribed += OnSubscribed;
            Client.ConnectionClosed += OnClosed;
            _opener = new Thread(LogIn);
            _opener.Start();
        }

        public void Stop()
        {
            BrokerSocket.Interrupt(_opener);
            Client.Dispose();
            BrokerSocket.Interrupt(_reader);
            BrokerSocket.Interrupt(_writer);
            socket.Close();
        }

        public int Receive(byte[] buffer)
        {
            _reader ??= Thread.CurrentThread;

            // The library's queues have no limit, so it gets one message at a time.
            if (_filter.HasPassedMessage && !_delivered.WaitOne(DeliveryMs, false))
            {
                session.Failed(PacketFilter.MessageLost);
            }

            int count = _filter.Receive(buffer);
            if (count == 0)
            {
                // Until it is disposed of, the library asks again at once.
                Thread.Sleep(EndedMs);
            }

            return count;
        }

        public int Receive(byte[] buffer, int timeout) => throw new NotSupportedException();

        public int Send(byte[] buffer)
        {
            _writer = Thread.CurrentThread;
            _filter.Send(buffer);
            return buffer.Length;
        }

        public void Accept() => throw new NotSupportedException();

        // LogIn has connected the socket, and Stop will close it.
        public void Connect()
        {
        }

        public void Close()
        {
        }

        private void LogIn()
        {
            try
            {
                if (_filter.Open() && SendConnect() == MqttReasonCode.Success)
                {
                    string[] topics = session.Topics.Subscriptions;
                    if (topics.Length > 0)
                    {
                        Client.Subscribe(topics, new MqttQoSLevel[topics.Length]);
                    }

                    session.Opened();
                }
            }
            catch (Exception error)
            {
                _filter.Fail(error);
            }
        }

        private MqttReasonCode SendConnect() => Client.Connect(
            session.Topics.ClientId,
            settings.User,
            settings.Password,
            willRetain: true,
            MqttQoSLevel.AtLeastOnce,
            willFlag: true,
            session.Topics.Status,
            BrokerSession.Will,
            cleanSession: true,
            BrokerSession.KeepAliveSeconds);

        private void OnMessage(object sender, MqttMsgPublishEventArgs message)
        {
            session.Received(message.Topic, message.Message, message.Retain);
            _delivered.Set();
        }

        private void OnSubscribed(object sender, MqttMsgSubscribedEventArgs answer)
        {
            // QoS 0 was asked for, so any other answer is a refusal.
            for (int i = 0; i < answer.GrantedQoSLevels.Length; i++)
            {
                if (answer.GrantedQoSLevels[i] != MqttQoSLevel.AtMostOnce)
                {
                    session.SubscriptionRefused(session.Topics.Subscriptions[i]);
                }
            }
        }

        private void OnClosed(object sender, EventArgs ignored) => session.Failed(PacketFilter.ConnectionLost);
    }
}
