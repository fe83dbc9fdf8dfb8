using RcFirmware.Core.Wire;

namespace RcFirmware.Simulation.Networks;

/// <summary>A frame on its way. Packets are pooled, so that a long run allocates nothing.</summary>
internal sealed class Packet
{
    public readonly byte[] Bytes = new byte[Frame.MaxBytes];
    public int Length;
    public int Sender;
    public int Recipient;

    /// <summary>When an access point will pass it on.</summary>
    public double DueAt;

    /// <summary>The one after it among those that land together, or among the spare ones.</summary>
    public Packet? Next;
}
