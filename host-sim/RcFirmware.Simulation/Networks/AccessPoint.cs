using RcFirmware.Core.Settings;

namespace RcFirmware.Simulation.Networks;

/// <summary>
/// A Wi-Fi access point whose boards doze between its beacons. It holds their frames until they
/// wake: a broadcast until the next DTIM beacon, any other frame until the next beacon of any kind.
/// What it held then goes out in one burst, faster than a board can read.
/// </summary>
internal sealed class AccessPoint
{
    /// <summary>The usual time between an access point's beacons.</summary>
    public const double BeaconMs = 102.4;

    // Over MQTT nothing is dropped by the socket, but the station's mailbox holds only so many.
    private const int MailboxFrames = 32;

    private readonly List<Packet> _held = [];
    private readonly List<Packet> _burst = [];
    private readonly double _periodSlots;

    public AccessPoint(NetworkPlan plan, int slotMs)
    {
        LinkKind link = plan.Link();
        BroadcastsAll = link == LinkKind.Broadcast;
        QueueFrames = link == LinkKind.Mqtt ? MailboxFrames : SimulatedBoard.QueueDatagrams;
        _periodSlots = (BroadcastsAll ? plan.DtimBeacons : 1) * BeaconMs / slotMs;
    }

    /// <summary>Whether a frame for one board takes a place in the queue of every other too.</summary>
    public bool BroadcastsAll { get; }

    /// <summary>The most frames that a board keeps of one burst.</summary>
    public int QueueFrames { get; }

    public double NextBurst { get; private set; } = double.PositiveInfinity;

    /// <param name="arrival">When the frame reaches the access point.</param>
    public void Hold(Packet packet, double arrival)
    {
        // The nudge keeps an answer to one burst from being rounded back into it.
        packet.DueAt = (Math.Floor((arrival / _periodSlots) + 1e-3) + 1) * _periodSlots;
        NextBurst = Math.Min(NextBurst, packet.DueAt);
        _held.Add(packet);
    }

    /// <summary>The frames now due, in the order that they were sent. The list lasts until the next call.</summary>
    public List<Packet> TakeBurst()
    {
        double now = NextBurst;
        int kept = 0;
        NextBurst = double.PositiveInfinity;
        _burst.Clear();
        for (int i = 0; i < _held.Count; i++)
        {
            Packet packet = _held[i];
            if (packet.DueAt <= now)
            {
                _burst.Add(packet);
            }
            else
            {
                _held[kept++] = packet;
                NextBurst = Math.Min(NextBurst, packet.DueAt);
            }
        }

        _held.RemoveRange(kept, _held.Count - kept);
        return _burst;
    }
}
