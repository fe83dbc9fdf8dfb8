using System;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Membership;

/// <summary>
/// Counts the network, over any number of hops. In each epoch every node adds its id to a set
/// that beacons spread. When all the live have answered, the next epoch opens; when the set
/// stops growing short of that, those missing are dead. A proposal restarts the set, so that
/// answering it is consent.
/// </summary>
internal sealed class RollCall
{
    private readonly NodeSet _present = new();
    private readonly NodeSet _liveAtOpening = new();
    private readonly int _id;
    private readonly int _restSlots;
    private readonly int _stallSlots;
    private readonly LinkTable _links;
    private readonly Conflicts _conflicts;
    private int _openedAt = Counter.First;
    private int _grewAt = Counter.First;
    private Phase _phase;
    private bool _hasSentBeacon;

    public readonly NodeSet Live = new();
    public int Epoch = Counter.FirstEpoch;

    /// <summary>The node whose proposal this roll call answers, or 0. The lowest id wins.</summary>
    public int Proposer;

    /// <summary>
    /// M: the nodes that were live for the whole of the last epoch. It lags behind growth on
    /// purpose, since too small an M only slows detection and too large a one raises false alarms.
    /// </summary>
    public int Weight = 1;

    /// <summary>Whether every live node has answered.</summary>
    public bool IsComplete = true;

    /// <summary>The neighbours should hear from this node before its next routine beacon.</summary>
    public bool HasNews;

    public RollCall(int id, Timing timing, LinkTable links, Conflicts conflicts)
    {
        _id = id;
        _restSlots = timing.Rest;
        _stallSlots = timing.Stall;
        _links = links;
        _conflicts = conflicts;
        Answer(Counter.First);
        _liveAtOpening.Add(id);
    }

    private enum Phase
    {
        /// <summary>Routine beacons are bringing answers in.</summary>
        Gathering,

        /// <summary>All have answered, and the next epoch is not yet due.</summary>
        Resting,

        /// <summary>Some have not answered for too long. The roll is pressed, with a beacon every slot.</summary>
        Stalled,

        /// <summary>A decision waits for the answers, so the roll is pressed from the start.</summary>
        Proposed,
    }

    /// <summary>An allowance for answers from beyond the neighbours, which come in bunches with gaps between.</summary>
    public int TravelSlots => (Live.Count - _links.PartnerCount) / 2;

    /// <summary>Has the next beacon sent early.</summary>
    public void Announce() => HasNews = true;

    /// <summary>
    /// Starts with the network that this node had before a planned restart. Those who do not return are then missed
    /// like any who die.
    /// </summary>
    public void Resume(NodeSet live, int weight)
    {
        Live.CopyFrom(live);
        _liveAtOpening.CopyFrom(live);
        Weight = weight;
        Answer(Counter.First);
    }

    public void Tick(int now)
    {
        _phase = PhaseAt(now);
        switch (_phase)
        {
            case Phase.Resting when now - _openedAt >= _restSlots:
                Reopen(now);
                break;
            case Phase.Stalled:
                Press(_stallSlots + (4 * TravelSlots), now);
                break;
            case Phase.Proposed:
                Press(TravelSlots, now);
                break;
        }
    }

    public void Propose(int now)
    {
        Proposer = _id;
        Answer(now);
    }

    public void Reopen(int now)
    {
        Open(Epoch + 1, now);
        Proposer = 0;
        Answer(now);
    }

    /// <summary>
    /// A beacon has ended the round, so the proposal held is void unless its epoch replaces it anyway.
    /// </summary>
    public void DropProposal(byte[] beacon, int now)
    {
        if (Proposer != 0 && BitConverter.ToInt32(beacon, BeaconFrame.Epoch) - Epoch <= 0)
        {
            Reopen(now);
        }
    }

    public void Hear(byte[] beacon, int now)
    {
        int ahead = BitConverter.ToInt32(beacon, BeaconFrame.Epoch) - Epoch;
        int proposer = beacon[BeaconFrame.Proposer];
        bool pressed = (beacon[BeaconFrame.Flags] & BeaconFrame.OverdueFlag) != 0;

        // A neighbour that has yet to count this node may be losing all its routine beacons.
        HasNews |= !NodeSet.Has(beacon, BeaconFrame.Live, _id) && _hasSentBeacon && !_conflicts.IsSuspended;
        bool winningProposal = proposer != 0 && (Proposer == 0 || proposer < Proposer);
        if (ahead > 0 || (ahead == 0 && winningProposal))
        {
            Adopt(beacon, ahead, now);
            HasNews |= pressed || proposer != 0;
        }
        else if (ahead < 0 || proposer != Proposer)
        {
            // The sender is behind. That is urgent only if one of the two is in a hurry.
            HasNews |= pressed || proposer != 0 || Proposer != 0;
            return;
        }

        _conflicts.Hear(beacon, now);
        bool liveGrew = Live.Merge(beacon, BeaconFrame.Live);
        bool presentGrew = _present.Merge(beacon, BeaconFrame.Present);
        if (presentGrew)
        {
            _grewAt = now;
        }

        if (liveGrew || presentGrew)
        {
            IsComplete = _present.Covers(Live);
        }

        HasNews |= Proposer == 0 ? pressed : presentGrew;
    }

    /// <summary>Writes the roll call into a beacon, which tells the news.</summary>
    public void Write(byte[] beacon)
    {
        int overdueFlag = _phase is Phase.Stalled or Phase.Proposed ? BeaconFrame.OverdueFlag : 0;
        beacon[BeaconFrame.Flags] |= (byte)(overdueFlag | (Live.LastWord << BeaconFrame.LastWordShift));
        Frame.PutInt32(beacon, BeaconFrame.Epoch, Epoch);
        beacon[BeaconFrame.Proposer] = (byte)Proposer;
        Live.Write(beacon, BeaconFrame.Live);
        _present.Write(beacon, BeaconFrame.Present);
        _conflicts.Heads.Write(beacon, BeaconFrame.Heads);
        HasNews = false;
        _hasSentBeacon = true;
    }

    private Phase PhaseAt(int now)
    {
        if (Proposer != 0)
        {
            return Phase.Proposed;
        }

        if (IsComplete)
        {
            return Phase.Resting;
        }

        return now - _grewAt < _stallSlots ? Phase.Gathering : Phase.Stalled;
    }

    // Those who stay silent through all this are dead.
    private void Press(int allowanceSlots, int now)
    {
        if (now - _grewAt >= Timing.PatienceSlots + allowanceSlots)
        {
            Live.CopyFrom(_present);
            Reopen(now);
        }

        HasNews = true;
    }

    private void Adopt(byte[] beacon, int ahead, int now)
    {
        if (ahead > 0)
        {
            // The next epoch of this network says who has died. Any other comes from across a
            // healed partition, and knows nothing of this side.
            if (ahead == 1 && (_conflicts.IsSuspended || NodeSet.Has(beacon, BeaconFrame.Live, _id)))
            {
                Live.CopyFrom(_present);
            }

            Live.Merge(beacon, BeaconFrame.Live);
            Open(Epoch + ahead, now);
        }

        Proposer = beacon[BeaconFrame.Proposer];
        Answer(now);
    }

    private void Open(int epoch, int now)
    {
        _conflicts.Toss(Epoch, epoch);
        _liveAtOpening.KeepOnly(Live);
        int steady = _liveAtOpening.Count;
        Weight = steady > 0 ? steady : 1;
        _liveAtOpening.CopyFrom(Live);
        Epoch = epoch;
        _openedAt = now;
    }

    private void Answer(int now)
    {
        _present.Clear();
        if (!_conflicts.IsSuspended)
        {
            _present.Add(_id);
            Live.Add(_id);
        }

        _grewAt = now;
        IsComplete = _present.Covers(Live);
        _phase = Phase.Gathering;
    }
}
