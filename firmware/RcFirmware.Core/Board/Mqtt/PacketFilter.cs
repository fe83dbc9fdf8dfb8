using System;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>
/// Stands between an MQTT library and its socket, for one connection. M2Mqtt allocates whatever length a packet
/// names, and reports most failures alike. So it gets only packets that fit, and the session hears causes from here.
/// </summary>
public sealed class PacketFilter(BrokerSettings settings, BrokerSession session, IBrokerSocket socket)
{
    public const string ConnectionLost = Failures.ConnectionLost;

    /// <summary>The library hides what it throws, and a packet that fits fails only for want of heap.</summary>
    public const string MessageLost = Failures.OutOfMemory;

    private const int DuplicatePublish = Packets.Publish | Packets.Duplicate;
    private const int TypeAndDuplicateBits = 0xF8;

    private readonly PacketReader _in = new(socket);
    private Part _next;
    private int _packet;
    private int _unsentLength;

    /// <summary>Whether the last <see cref="Receive"/> completed a message, which the library should deliver.</summary>
    public bool HasPassedMessage;

    private enum Part
    {
        Type,
        Length,
        Body,
    }

    /// <summary>Connects the socket. If that fails, it tells the session why.</summary>
    public bool Open()
    {
        try
        {
            return Succeeds(Connector.Open(socket, settings.Tls));
        }
        catch (Exception error)
        {
            return Succeeds(Failures.Of(error));
        }
    }

    /// <summary>The library has thrown. Any fault of the socket has been told already, and that cause stands.</summary>
    public void Fail(Exception error) =>
        session.Failed(_packet == 0 && error is not OutOfMemoryException ? Failures.NoAnswer : Failures.Of(error));

    /// <summary>Sends one whole packet, or throws.</summary>
    public void Send(byte[] packet)
    {
        // M2Mqtt repeats a message that is unacknowledged after a second. On one connection, TCP has not lost it.
        if ((packet[0] & TypeAndDuplicateBits) == DuplicatePublish)
        {
            return;
        }

        try
        {
            socket.Write(packet, packet.Length);
        }
        catch (Exception error)
        {
            session.Failed(Failures.Of(error));
            throw;
        }
    }

    /// <summary>
    /// Fills the buffer with the next part of a packet: its first byte, one byte of its length, or all the rest.
    /// Gives 0 once the connection has ended.
    /// </summary>
    public int Receive(byte[] buffer)
    {
        HasPassedMessage = false;
        try
        {
            return session.Failure is null && Succeeds(Fill(buffer)) ? buffer.Length : 0;
        }
        catch (Exception error)
        {
            session.Failed(Failures.Of(error));
            return 0;
        }
    }

    private bool Succeeds(string? failure)
    {
        if (failure is not null)
        {
            session.Failed(failure);
        }

        return failure is null;
    }

    private string? Fill(byte[] buffer) => _next switch
    {
        Part.Type => FillType(buffer),
        Part.Length => FillLength(buffer),
        _ => FillBody(buffer),
    };

    private string? FillType(byte[] buffer)
    {
        bool isFirst = _packet == 0;
        _packet = _in.Next();
        while (!isFirst && IsMessage() && _in.Left > Packets.MaxMessageBytes)
        {
            _in.DeliverMessage(_packet, session);
            _packet = _in.Next();
        }

        buffer[0] = (byte)_packet;
        _unsentLength = _in.Left;
        _next = Part.Length;
        bool isExpected = isFirst ? _packet == Packets.ConnectAnswer && _in.Left == 2 : MayFollowLogIn();
        return isExpected ? null : Failures.NotMqtt;
    }

    private string? FillLength(byte[] buffer)
    {
        int digit = _unsentLength & 0x7F;
        _unsentLength >>= 7;
        buffer[0] = (byte)(_unsentLength > 0 ? digit | 0x80 : digit);
        if (_unsentLength == 0)
        {
            _next = _in.Left > 0 ? Part.Body : Part.Type;
        }

        return null;
    }

    private string? FillBody(byte[] buffer)
    {
        // The library could not allocate the body, and is asking for the next packet.
        if (buffer.Length != _in.Left)
        {
            return MessageLost;
        }

        _in.Take(buffer, buffer.Length);
        _next = Part.Type;
        int firstWord = (buffer[0] << 8) | buffer[1];
        if (_packet == Packets.PublishAnswer)
        {
            // The library stops waiting after three seconds, which is too soon for a slow link.
            session.Acknowledged(firstWord);
        }
        else if (IsMessage())
        {
            HasPassedMessage = firstWord <= buffer.Length - 2;
            return HasPassedMessage ? null : Failures.NotMqtt;
        }

        return _packet == Packets.ConnectAnswer ? Failures.OfLogIn(buffer[1]) : null;
    }

    private bool IsMessage() => (_packet & ~Packets.Retained) == Packets.Publish;

    private bool MayFollowLogIn() => _packet switch
    {
        Packets.PublishAnswer => _in.Left == 2,
        Packets.SubscribeAnswer => _in.Left == 2 + session.Topics.Subscriptions.Length,
        Packets.PingAnswer => _in.Left == 0,
        _ => IsMessage() && _in.Left >= 2,
    };
}
