using RcFirmware.Core.Decisions;

namespace RcFirmware.Core;

/// <summary>Takes what a <see cref="Node"/> puts out. Neither method may block, or call back into the node.</summary>
public interface INodeHost
{
    /// <summary>Sends a frame, or loses it. The buffer is reused once this returns.</summary>
    /// <param name="recipient">
    /// A node's id, or <see cref="Wire.Frame.Everyone"/>. Broadcasting every frame is always right.
    /// </param>
    void Send(int recipient, byte[] frame, int length);

    /// <summary>The network has decided. Every node says so once.</summary>
    void Decided(Decision decision);
}
