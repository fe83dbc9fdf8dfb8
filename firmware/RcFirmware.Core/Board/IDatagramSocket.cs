using RcFirmware.Core.Hosting;

namespace RcFirmware.Core.Board;

/// <summary>What came of waiting for a datagram.</summary>
public enum Arrival
{
    Nothing,

    /// <summary>One came, and the station has been given it.</summary>
    Delivered,

    /// <summary>The socket failed, as it does at every call while Wi-Fi is down.</summary>
    Failed,
}

/// <summary>A board's UDP socket, with no policy of its own. Addresses are as a frame link takes them.</summary>
public interface IDatagramSocket
{
    /// <summary>False if the socket failed.</summary>
    bool Send(long address, byte[] frame, int length);

    /// <summary>Waits for one datagram, and gives it to the station.</summary>
    Arrival Receive(Station station, int waitMs);
}
