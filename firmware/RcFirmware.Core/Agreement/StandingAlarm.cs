using RcFirmware.Core.Decisions;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Tasks;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Agreement;

/// <summary>
/// The network's alarm, from the decision that raises it until its cause has gone. The node that
/// raised it ends it, once its own sums are calm and no neighbour's reading is still on the move.
/// </summary>
internal sealed class StandingAlarm(int id, int holdSlots, Inference task, LinkTable links, RollCall roll)
{
    // Sizes below 4 σ are left out, and those above 32,768 σ are all alike.
    private const int LeastSizeBits = 2;
    private const int MostSizeBits = 15;

    // A lost word that a reading has started or stopped moving would end the alarm too soon, or too late.
    private const int Tellings = 3;

    // By a neighbour's place: the Directions in its last beacon.
    private readonly byte[] _moving = new byte[LinkTable.Capacity];
    private Inference _task = task;
    private int _holdSlots = holdSlots;
    private int _raiser;
    private int _raisedAt;
    private int _tellingsLeft;

    /// <summary>The change that the network is in alarm about, if any.</summary>
    public Outcome Change;

    public void Apply(Inference revised, int revisedHoldSlots)
    {
        _task = revised;
        _holdSlots = revisedHoldSlots;
    }

    /// <param name="stands">False where the alarm was over before this node heard of the decision.</param>
    public void Raise(Decision decision, bool stands, int now)
    {
        bool isChange = decision.Outcome is Outcome.ChangeUp or Outcome.ChangeDown;
        Change = stands && isChange ? decision.Outcome : Outcome.None;
        _raiser = decision.FirstId;
        _raisedAt = now;
    }

    /// <summary>Takes a slot of the alarm.</summary>
    public void Follow(bool hasFinding, int now)
    {
        Directions wasMoving = _task.Moving;
        bool calm = _task.FollowAlarm(NeighboursMoving());
        bool isOwnToEnd = _raiser == id || !roll.Live.Has(_raiser);
        if (calm && !hasFinding && isOwnToEnd && now - _raisedAt >= _holdSlots)
        {
            End();
            return;
        }

        _tellingsLeft = _task.Moving == wasMoving ? _tellingsLeft : Tellings;
        if (_tellingsLeft > 0)
        {
            _tellingsLeft--;
            roll.Announce();
        }
    }

    /// <summary>Takes a beacon of this node's round.</summary>
    public void Hear(Link link, byte[] beacon)
    {
        int flags = beacon[BeaconFrame.Flags];
        _moving[link.Place] = (byte)((flags >> BeaconFrame.MovingShift) & BeaconFrame.TwoBits);

        // Within a round an alarm can only end, so whoever has it ended has the news.
        if (((flags & BeaconFrame.AlarmFlag) != 0) != (Change != Outcome.None))
        {
            End();
        }
        else if (Change != Outcome.None && HasRoomForSize(beacon) && beacon[BeaconFrame.AlarmSize] != 0)
        {
            _task.HearAlarmSize(1 << (beacon[BeaconFrame.AlarmSize] & MostSizeBits));
        }
    }

    public void Write(byte[] beacon)
    {
        if (Change == Outcome.None)
        {
            return;
        }

        beacon[BeaconFrame.Flags] |= (byte)(BeaconFrame.AlarmFlag | ((int)_task.Moving << BeaconFrame.MovingShift));
        if (HasRoomForSize(beacon))
        {
            beacon[BeaconFrame.AlarmSize] = SizeBits(_task.AlarmSize);
        }
    }

    // Sets are read no further than the word of the highest live id.
    private static bool HasRoomForSize(byte[] beacon) =>
        beacon[BeaconFrame.Flags] >> BeaconFrame.LastWordShift != BeaconFrame.TwoBits;

    // The power of two below the size, which tells a node that the change reaches late that it is nothing new.
    private static byte SizeBits(double size)
    {
        byte bits = 0;
        while (bits < MostSizeBits && size >= 2 << bits)
        {
            bits++;
        }

        return bits < LeastSizeBits ? (byte)0 : bits;
    }

    private void End()
    {
        Change = Outcome.None;
        _task.EndAlarm();
        roll.Announce();
    }

    private Directions NeighboursMoving()
    {
        int moving = 0;
        for (int i = 0; i < links.PartnerCount; i++)
        {
            moving |= _moving[links.Partners[i].Place];
        }

        return (Directions)moving;
    }
}
