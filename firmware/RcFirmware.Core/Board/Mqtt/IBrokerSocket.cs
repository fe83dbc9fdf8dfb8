namespace RcFirmware.Core.Board.Mqtt;

/// <summary>What came of an attempt to reach the broker's port.</summary>
public enum Reach
{
    Connected,
    UnknownName,
    Refused,
    Unreachable,
}

/// <summary>TCP to the broker. One thread connects and reads, while another writes. Any method may throw.</summary>
public interface IBrokerSocket
{
    /// <summary>Whether the board knows the date, without which no certificate is valid.</summary>
    bool IsClockSet { get; }

    /// <summary>Makes a new connection. It may follow <see cref="Close"/>.</summary>
    Reach Connect();

    /// <summary>Does the TLS handshake. On a board this stops every thread, for as long as the broker takes.</summary>
    void Secure();

    /// <summary>Waits, on a connection that is not secured, for bytes or for its end. False means silence.</summary>
    bool Answers(int timeoutMs);

    /// <summary>Waits for at least one byte. Gives 0 once the broker has closed the connection.</summary>
    int Read(byte[] buffer, int offset, int count);

    /// <summary>Sends the first bytes of the buffer, or throws within a few seconds.</summary>
    void Write(byte[] buffer, int count);

    void Close();
}
