namespace RcFirmware.Core.Hosting;

/// <summary>
/// Carries frames to other nodes, as UDP does. An address is 48 bits: for UDP, the IPv4 address
/// with its first octet highest, then the 16 bits of the port. The address 0 means broadcast.
/// </summary>
public interface IFrameLink
{
    /// <summary>
    /// Sends a frame or loses it, but neither waits nor throws. The buffer is reused once this returns.
    /// </summary>
    void Send(long address, byte[] frame, int length);
}
