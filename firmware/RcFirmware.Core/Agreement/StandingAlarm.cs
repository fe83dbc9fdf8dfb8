using RcFirmware.Core.Decisions;
using RcFirmware.Core.Limits;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tasks;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Agreement;

/// <summary>
/// The network's alarm, from the decision that raises it until its cause has gone. The node that
/// raised it ends it, once its own sums are calm and no reading nearby is on the move or past a limit.
/// </summary>
internal sealed class StandingAlarm(NodeSettings settings, Inference task, LinkTable links, RollCall roll)
{
    // Sizes below 4 σ are left out, and those above 32,768 σ are all alike.
    private const int LeastSizeBits = 2;
    private const int MostSizeBits = 15;

    // A lost word that a reading has started or stopped moving would end the alarm too soon, or too late.
    private const int Tellings = 3;

    // A node's causes for the alarm to stand are its Directions, and this.
    private const int PastLimit = 4;

    // By a neighbour's place: the causes in its last beacon.
    private readonly byte[] _causes = new byte[LinkTable.Capacity];
    private readonly int _id = settings.Id;
    private Inference _task = task;
    private int _holdSlots = settings.Detection.AlarmHoldSlots;
    private int _raiser;
    private int _raisedAt;
    private int _ownCauses;
    private int _tellingsLeft;

    // False once all of the neighbours' causes are known to be none, which spares a look at each.
    private bool _mayHaveCauses;

    /// <summary>The change that the network is in alarm about, if any.</summary>
    public Outcome Change;

    /// <summary>Null where the node has none.</summary>
    public NodeLimits? Limits = NodeLimits.For(settings);

    private int OwnCauses => (int)_task.Moving | (Limits?.Find(LimitState.Alarmed) is null ? 0 : PastLimit);

    public void Apply(Inference revised, NodeLimits? limits, int revisedHoldSlots)
    {
        Limits = limits;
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
        if (Change == Outcome.None)
        {
            Limits?.AlarmEnded();
        }
        else
        {
            Limits?.Hear(decision, _id);
        }
    }

    /// <summary>Takes a slot of the alarm.</summary>
    public void Follow(bool hasFinding, int now)
    {
        int theirCauses = NeighboursCauses();
        bool calm = _task.FollowAlarm((Directions)(theirCauses & BeaconFrame.TwoBits));
        int ownCauses = OwnCauses;
        bool changeIsOver = calm && !hasFinding && now - _raisedAt >= _holdSlots;
        if (changeIsOver && ((ownCauses | theirCauses) & PastLimit) != 0)
        {
            // A limit may stand for days. A change ends beneath it, so that the next one is reported.
            _task.EndAlarm();
        }
        else if (changeIsOver && (_raiser == _id || !roll.Live.Has(_raiser)))
        {
            End();
            return;
        }

        _tellingsLeft = ownCauses == _ownCauses ? _tellingsLeft : Tellings;
        _ownCauses = ownCauses;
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
        int pastLimit = (beacon[BeaconFrame.Heard] & BeaconFrame.PastLimitFlag) != 0 ? PastLimit : 0;
        int causes = ((flags >> BeaconFrame.MovingShift) & BeaconFrame.TwoBits) | pastLimit;
        _causes[link.Place] = (byte)causes;
        _mayHaveCauses |= causes != 0;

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
        beacon[BeaconFrame.Heard] |= (byte)((OwnCauses & PastLimit) != 0 ? BeaconFrame.PastLimitFlag : 0);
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
        _ownCauses = 0;
        _task.EndAlarm();
        Limits?.AlarmEnded();
        roll.Announce();
    }

    private int NeighboursCauses()
    {
        int causes = 0;
        for (int i = 0; _mayHaveCauses && i < links.PartnerCount; i++)
        {
            causes |= _causes[links.Partners[i].Place];
        }

        _mayHaveCauses = causes != 0;
        return causes;
    }
}
