using RcFirmware.Core;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Topologies;

namespace RcFirmware.Simulation.Networks;

/// <summary>The radio: it delays, loses and repeats frames. Its faults may be changed as a run goes on.</summary>
public sealed class Air
{
    private readonly Topology _topology;
    private readonly SimulatedBoard[] _boards;
    private readonly Rng _rng;
    private readonly DelayLine _delayed = new();
    private readonly Queue<Packet> _instant = new();
    private readonly Stack<Packet> _spare = new();
    private readonly bool[] _inRange;

    internal Air(NetworkPlan plan, int slotMs, SimulatedBoard[] boards, long seed)
    {
        _topology = plan.Topology;
        _boards = boards;
        _rng = new Rng(seed);
        _inRange = new bool[boards.Length * boards.Length];
        foreach ((int a, int b) in _topology.Edges)
        {
            _inRange[(a * boards.Length) + b] = _inRange[(b * boards.Length) + a] = true;
        }

        Loss = plan.Loss;
        Duplication = plan.Duplication;
        MaxDelaySlots = plan.Aligned ? 0 : 2 * plan.DelayMs / slotMs;
    }

    public delegate void FrameTap(int sender, ReadOnlySpan<byte> frame);

    public double Loss { get; set; }

    public double Duplication { get; set; }

    /// <summary>Delays are spread evenly up to this, and rounded up to a hundredth of a slot.</summary>
    public double MaxDelaySlots
    {
        get;
        set => field = value <= DelayLine.MaxSlots ? value : throw new InputException($"A frame's mean delay is limited to {DelayLine.MaxSlots / 2} slots.");
    }

    /// <summary>Says, by sender and receiver, which directions are cut.</summary>
    public Func<int, int, bool>? Blocks { get; set; }

    /// <summary>Every frame reaches every node in range, and takes a place in its queue, as with UDP broadcast.</summary>
    public bool BroadcastsAll { get; set; }

    /// <summary>Sees each frame as it is sent.</summary>
    public FrameTap? Tap { get; set; }

    public long FramesSent { get; private set; }

    /// <summary>When the next delayed frame lands.</summary>
    internal double NextArrival => _delayed.NextArrival;

    internal void Send(int sender, int recipient, byte[] frame, int length, double time)
    {
        FramesSent++;
        Tap?.Invoke(sender, frame.AsSpan(0, length));
        for (int copies = _rng.Chance(Duplication) ? 2 : 1; copies > 0; copies--)
        {
            Packet packet = _spare.TryPop(out Packet? spare) ? spare : new Packet();
            frame.AsSpan(0, length).CopyTo(packet.Bytes);
            packet.Length = length;
            packet.Sender = sender;
            packet.Recipient = recipient;
            if (MaxDelaySlots > 0)
            {
                _delayed.Add(packet, time, (int)(_rng.Uniform() * MaxDelaySlots * DelayLine.BeatsPerSlot));
            }
            else
            {
                _instant.Enqueue(packet);
            }
        }
    }

    internal void DeliverNext() => DeliverAll(_delayed.TakeNext());

    internal void DeliverInstant()
    {
        if (_instant.Count > 0)
        {
            DeliverAll(_instant);
        }
    }

    private void DeliverAll(Queue<Packet> packets)
    {
        while (packets.TryDequeue(out Packet? packet))
        {
            Deliver(packet);
        }
    }

    private void Deliver(Packet packet)
    {
        int addressee = packet.Recipient - 1;
        if (packet.Recipient == Frame.Everyone || BroadcastsAll)
        {
            foreach (int neighbour in _topology.Neighbours(packet.Sender))
            {
                Offer(packet, neighbour);
            }
        }
        else if (addressee < _boards.Length && _inRange[(packet.Sender * _boards.Length) + addressee])
        {
            Offer(packet, addressee);
        }

        _spare.Push(packet);
    }

    private void Offer(Packet packet, int receiver)
    {
        if (!_rng.Chance(Loss) && Blocks?.Invoke(packet.Sender, receiver) != true)
        {
            _boards[receiver].Arrive(packet.Bytes, packet.Length);
        }
    }
}
