using System.Collections;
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
    private readonly BitArray _inRange;
    private readonly AccessPoint? _accessPoint;

    // By board: the frames of the present burst that have reached it.
    private readonly int[] _queued;

    // Frames with no delay, in order. They are all delivered before time moves on, and their packets then serve again.
    private Packet[] _instant = [];
    private int _instantCount;
    private Packet? _spare;

    internal Air(NetworkPlan plan, int slotMs, SimulatedBoard[] boards, long seed)
    {
        _topology = plan.Topology;
        _boards = boards;
        _rng = new Rng(seed);
        _inRange = new BitArray(boards.Length * boards.Length);
        foreach ((int a, int b) in _topology.Edges)
        {
            _inRange[(a * boards.Length) + b] = _inRange[(b * boards.Length) + a] = true;
        }

        _accessPoint = plan.Radio == Radio.Wifi && !plan.Aligned ? new AccessPoint(plan, slotMs) : null;
        _queued = new int[boards.Length];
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
        set => field = value <= DelayLine.MaxSlots
            ? value
            : throw new InputException($"A frame's mean delay is limited to {DelayLine.MaxSlots / 2} slots.");
    }

    /// <summary>Says, by sender and receiver, which directions are cut.</summary>
    public Func<int, int, bool>? Blocks { get; set; }

    /// <summary>Every frame reaches every node in range, and takes a place in its queue, as with UDP broadcast.</summary>
    public bool BroadcastsAll { get; set; }

    /// <summary>Sees each frame as it is sent.</summary>
    public FrameTap? Tap { get; set; }

    public long FramesSent { get; private set; }

    /// <summary>When the next delayed frame lands.</summary>
    internal double NextArrival => _accessPoint is null ? _delayed.NextArrival : _accessPoint.NextBurst;

    internal void Send(int sender, int recipient, byte[] frame, int length, double time)
    {
        FramesSent++;
        Tap?.Invoke(sender, frame.AsSpan(0, length));
        for (int copies = _rng.Chance(Duplication) ? 2 : 1; copies > 0; copies--)
        {
            bool isInstant = _accessPoint is null && MaxDelaySlots <= 0;
            Packet packet = isInstant ? NextInstant() : SparePacket();
            frame.AsSpan(0, length).CopyTo(packet.Bytes);
            packet.Length = length;
            packet.Sender = sender;
            packet.Recipient = recipient;
            if (_accessPoint is not null)
            {
                _accessPoint.Hold(packet, time + (_rng.Uniform() * MaxDelaySlots));
            }
            else if (!isInstant)
            {
                _delayed.Add(packet, time, (int)(_rng.Uniform() * MaxDelaySlots * DelayLine.BeatsPerSlot));
            }
        }
    }

    internal void DeliverNext()
    {
        if (_accessPoint is null)
        {
            DeliverAll(_delayed.TakeNext());
        }
        else
        {
            DeliverBurst(_accessPoint);
        }
    }

    internal void DeliverInstant()
    {
        for (int i = 0; i < _instantCount; i++)
        {
            Deliver(_instant[i]);
        }

        _instantCount = 0;
    }

    private Packet SparePacket()
    {
        Packet packet = _spare ?? new Packet();
        _spare = packet.Next;
        return packet;
    }

    private void Release(Packet packet)
    {
        packet.Next = _spare;
        _spare = packet;
    }

    private Packet NextInstant()
    {
        if (_instantCount == _instant.Length)
        {
            _instant = [.. _instant, .. Enumerable.Range(0, _instant.Length + 1).Select(_ => new Packet())];
        }

        return _instant[_instantCount++];
    }

    private void DeliverAll(Packet? next)
    {
        while (next is { } packet)
        {
            next = packet.Next;
            Deliver(packet);
            Release(packet);
        }
    }

    private void DeliverBurst(AccessPoint accessPoint)
    {
        // Most bursts fit in any queue, and then a frame matters only to the boards that it is for.
        List<Packet> burst = accessPoint.TakeBurst();
        if (burst.Count <= accessPoint.QueueFrames)
        {
            foreach (Packet packet in burst)
            {
                Deliver(packet);
                Release(packet);
            }

            return;
        }

        Array.Clear(_queued);
        foreach (Packet packet in burst)
        {
            DeliverCrowded(packet, accessPoint);
        }
    }

    private void DeliverCrowded(Packet packet, AccessPoint accessPoint)
    {
        // Boards take turns to be served first, or the same few would always win the race to answer.
        int[] neighbours = _topology.Neighbours(packet.Sender);
        int place = _rng.Below(neighbours.Length);
        for (int left = neighbours.Length; left > 0; left--)
        {
            place = place + 1 == neighbours.Length ? 0 : place + 1;
            int receiver = neighbours[place];
            bool addressed = packet.Recipient == Frame.Everyone || packet.Recipient == receiver + 1;
            bool hasRoom = _queued[receiver] < accessPoint.QueueFrames;
            if (hasRoom && (addressed || accessPoint.BroadcastsAll) && Reaches(packet, receiver))
            {
                _queued[receiver]++;
                if (addressed || BroadcastsAll)
                {
                    _boards[receiver].Arrive(packet.Bytes, packet.Length);
                }
            }
        }

        Release(packet);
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
    }

    private void Offer(Packet packet, int receiver)
    {
        if (Reaches(packet, receiver))
        {
            _boards[receiver].Arrive(packet.Bytes, packet.Length);
        }
    }

    private bool Reaches(Packet packet, int receiver) =>
        !_rng.Chance(Loss) && Blocks?.Invoke(packet.Sender, receiver) != true;
}
