using System;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>Writes MQTT packets through one small buffer, so that a long payload is never copied whole.</summary>
internal sealed class PacketWriter(IBrokerSocket socket)
{
    // Most frames of gossip leave with their topic in one segment.
    private readonly byte[] _buffer = new byte[256];
    private int _used;

    /// <summary>The bytes that <see cref="Field"/> writes, or 0 for a field that is left out.</summary>
    public static int SizeOf(byte[]? field) => field is null ? 0 : 2 + field.Length;

    /// <param name="length">Of all that follows. It is sent seven bits at a time, lowest first.</param>
    public void Begin(int typeAndFlags, int length)
    {
        Byte(typeAndFlags);
        for (; length >= 128; length >>= 7)
        {
            Byte(0x80 | (length & 0x7F));
        }

        Byte(length);
    }

    public void Byte(int value)
    {
        if (_used == _buffer.Length)
        {
            Flush();
        }

        _buffer[_used++] = (byte)value;
    }

    public void Word(int value)
    {
        Byte(value >> 8);
        Byte(value & 0xFF);
    }

    /// <summary>Bytes after their count. Null writes nothing.</summary>
    public void Field(byte[]? bytes)
    {
        if (bytes is not null)
        {
            Word(bytes.Length);
            Bytes(bytes);
        }
    }

    public void Bytes(byte[] bytes)
    {
        for (int done = 0; done < bytes.Length;)
        {
            if (_used == _buffer.Length)
            {
                Flush();
            }

            int room = _buffer.Length - _used;
            int count = bytes.Length - done < room ? bytes.Length - done : room;
            Array.Copy(bytes, done, _buffer, _used, count);
            _used += count;
            done += count;
        }
    }

    public void Flush()
    {
        int count = _used;
        _used = 0;
        socket.Write(_buffer, count);
    }
}
