using RcFirmware.Core.Reporting;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>
/// Reads MQTT packets straight from the socket, and never past the end of one.
/// It throws <see cref="InputException"/> if the connection ends, or what comes is not MQTT.
/// </summary>
internal sealed class PacketReader(IBrokerSocket socket)
{
    private const int MaxLengthBits = 28;

    private readonly byte[] _scratch = new byte[32];

    /// <summary>The unread bytes of the present packet.</summary>
    public int Left { get; private set; }

    /// <summary>Skips what is left of one packet, waits for the next, and gives its first byte.</summary>
    public int Next()
    {
        while (Left > 0)
        {
            Take(_scratch, Left < _scratch.Length ? Left : _scratch.Length);
        }

        Fill(_scratch, 1);
        int typeAndFlags = _scratch[0];
        for (int shift = 0; shift < MaxLengthBits; shift += 7)
        {
            Fill(_scratch, 1);
            int digit = _scratch[0];
            Left |= (digit & 0x7F) << shift;
            if (digit < 0x80)
            {
                return typeAndFlags;
            }
        }

        throw new InputException(Failures.NotMqtt);
    }

    public int Word()
    {
        Take(_scratch, 2);
        return (_scratch[0] << 8) | _scratch[1];
    }

    public byte[] Bytes(int count)
    {
        byte[] bytes = new byte[count];
        Take(bytes, count);
        return bytes;
    }

    /// <summary>Gives the session the present packet, a message at QoS 0. What is too long is never held.</summary>
    public void DeliverMessage(int packet, BrokerSession session)
    {
        int topicBytes = Word();
        if (topicBytes <= Packets.MaxTopicBytes)
        {
            string topic = Utf8.Decode(Bytes(topicBytes), topicBytes);
            byte[]? payload = Left <= Packets.MaxPayloadBytes ? Bytes(Left) : null;
            session.Received(topic, payload, retained: (packet & Packets.Retained) != 0);
        }
    }

    public void Take(byte[] buffer, int count)
    {
        if (count > Left)
        {
            throw new InputException(Failures.NotMqtt);
        }

        Left -= count;
        Fill(buffer, count);
    }

    private void Fill(byte[] buffer, int count)
    {
        for (int done = 0; done < count;)
        {
            int read = socket.Read(buffer, done, count - done);
            done += read > 0 ? read : throw new InputException("the broker closed the connection");
        }
    }
}
