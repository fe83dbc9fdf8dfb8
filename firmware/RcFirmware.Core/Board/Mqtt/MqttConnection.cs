using System;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>
/// One connection, with as much of MQTT 3.1.1 as the <see cref="Reporter"/> needs. It has no queue and
/// sends no pings, since the reporter does both. A general library would cost a board much heap, and four threads.
/// </summary>
public sealed class MqttConnection(BrokerSettings settings, BrokerSession session, IBrokerSocket socket)
{
    private const int ProtocolLevel = 4;

    // A clean session, and a will that is retained at QoS 1.
    private const int SessionFlags = 0x2E;
    private const int HasPassword = 0x40;
    private const int HasUser = 0x80;

    private const int SubscriptionFailure = 0x80;

    private const int MaxId = 0xFFFF;

    private readonly PacketWriter _out = new(socket);
    private readonly PacketReader _in = new(socket);
    private int _lastId;

    /// <summary>
    /// Connects, reads until the connection ends, and tells the session what happens.
    /// Give it a thread of its own, and close the socket afterwards.
    /// </summary>
    public void Run()
    {
        try
        {
            session.Failed(Connector.Open(socket, settings.Tls) ?? LogIn() ?? Listen());
        }
        catch (Exception error)
        {
            session.Failed(Failures.Of(error));
        }
    }

    /// <summary>As <see cref="IBrokerClient.Publish"/>, but it waits while the socket's buffer is full.</summary>
    public int Publish(string topic, byte[] payload, bool confirmed, bool retained)
    {
        byte[] name = Utf8.Encode(topic);
        int flags = (confirmed ? Packets.Confirmed : 0) | (retained ? Packets.Retained : 0);
        try
        {
            _out.Begin(Packets.Publish | flags, PacketWriter.SizeOf(name) + (confirmed ? 2 : 0) + payload.Length);
            _out.Field(name);
            if (confirmed)
            {
                _out.Word(NextId());
            }

            _out.Bytes(payload);
            _out.Flush();
            return _lastId;
        }
        catch (OutOfMemoryException)
        {
            throw;
        }
        catch (Exception)
        {
            session.Failed(Failures.ConnectionLost);
            throw;
        }
    }

    private static byte[]? Encode(string? text) => text is null ? null : Utf8.Encode(text);

    private int NextId() => _lastId = (_lastId % MaxId) + 1;

    private string? LogIn()
    {
        SendConnect();
        bool isAnswer = _in.Next() == Packets.ConnectAnswer && _in.Left == 2;
        return isAnswer ? Failures.OfLogIn(_in.Word() & 0xFF) : Failures.NotMqtt;
    }

    private void SendConnect()
    {
        byte[] protocol = Utf8.Encode("MQTT");
        byte[]?[] fields =
        [
            Encode(session.Topics.ClientId),
            Encode(session.Topics.Status),
            Encode(BrokerSession.Will),
            Encode(settings.User),
            Encode(settings.Password),
        ];
        int length = PacketWriter.SizeOf(protocol) + 4;
        foreach (byte[]? field in fields)
        {
            length += PacketWriter.SizeOf(field);
        }

        _out.Begin(Packets.Connect, length);
        _out.Field(protocol);
        _out.Byte(ProtocolLevel);
        _out.Byte(SessionFlags | (settings.User is null ? 0 : HasUser) | (settings.Password is null ? 0 : HasPassword));
        _out.Word(BrokerSession.KeepAliveSeconds);
        foreach (byte[]? field in fields)
        {
            _out.Field(field);
        }

        _out.Flush();
    }

    private void Subscribe(string topic)
    {
        byte[] name = Utf8.Encode(topic);
        _out.Begin(Packets.Subscribe, 2 + PacketWriter.SizeOf(name) + 1);
        _out.Word(NextId());
        _out.Field(name);
        _out.Byte(0);
        _out.Flush();
    }

    // Once the session is open this thread only reads, so the writer needs no lock.
    private string Listen()
    {
        foreach (string topic in session.Topics.Subscriptions)
        {
            Subscribe(topic);
        }

        session.Opened();
        while (true)
        {
            int packet = _in.Next();
            if (packet == Packets.PublishAnswer)
            {
                session.Acknowledged(_in.Word());
            }
            else if ((packet & ~Packets.Retained) == Packets.Publish)
            {
                _in.DeliverMessage(packet, session);
            }
            else if (packet == Packets.SubscribeAnswer)
            {
                ReceiveSubscribeAnswer();
            }
            else
            {
                return Failures.NotMqtt;
            }
        }
    }

    // The subscriptions were the connection's first packets, so their ids count from 1.
    private void ReceiveSubscribeAnswer()
    {
        string[] topics = session.Topics.Subscriptions;
        int id = _in.Word();
        if (_in.Bytes(1)[0] == SubscriptionFailure && id >= 1 && id <= topics.Length)
        {
            session.SubscriptionRefused(topics[id - 1]);
        }
    }
}
