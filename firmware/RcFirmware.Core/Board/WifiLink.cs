using RcFirmware.Core.Hosting;

namespace RcFirmware.Core.Board;

/// <summary>
/// Frames over Wi-Fi. The socket is left alone during an outage: every call would throw, and the firmware prints
/// a stack trace for each exception.
/// </summary>
public sealed class WifiLink(IDatagramSocket socket, WifiKeeper wifi) : IFrameLink
{
    public void Send(long address, byte[] frame, int length)
    {
        // The frame is lost, as any frame may be.
        if (wifi.IsOnline && !socket.Send(address, frame, length))
        {
            wifi.Recheck();
        }
    }

    /// <summary>Waits for one datagram. Gives the milliseconds to sleep, where the socket could not wait.</summary>
    internal int Receive(Station station, int waitMs)
    {
        if (!wifi.IsOnline)
        {
            return waitMs;
        }

        if (socket.Receive(station, waitMs) != Arrival.Failed)
        {
            return 0;
        }

        wifi.Recheck();
        return waitMs;
    }
}
