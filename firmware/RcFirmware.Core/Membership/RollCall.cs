using System;
using RcFirmware.Core.Gossip;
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

    public readonly NodeSet Live = new();
    public int Epoch = Counter.FirstEpoch;

    /// <summary>The node whose proposal this roll call answers, or 0. The lowest id wins.</summary>
    public int Proposer;

    /// <summary>
    /// M: the nodes that were live for the whole of the last epoch. It lags behind growth on
    /// purpose, since too small an M only slows detection and too large a one raises false alarms.
    /// </summary>
    public int Weight = 1;

    public bool IsComplete = true;
    public bool IsOverdue;

    /// <summary>The neighbours should hear from this node before its next routine beacon.</summary>
    public bool News;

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

    /// <summary>An allowance for answers from beyond the neighbours, which come in bunches with gaps between.</summary>
    public int TravelSlots => (Live.Count - _links.PartnerCount) / 2;

    public void Tick(int now)
    {
        int quietSlots = now - _grewAt;
        bool proposed = Proposer != 0;
        IsOverdue = proposed || (!IsComplete && quietSlots >= _stallSlots);
        if (!IsOverdue)
        {
            if (IsComplete && now - _openedAt >= _restSlots)
            {
                Reopen(now);
            }

            return;
        }

        if (quietSlots >= Timing.PatienceSlots + (proposed ? TravelSlots : _stallSlots + (4 * TravelSlots)))
        {
            Live.CopyFrom(_present);
            Reopen(now);
        }

        News = true;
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

    /// <summary>A beacon has ended the round, so the proposal held is void unless its epoch replaces it anyway.</summary>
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
        bool overdue = (beacon[BeaconFrame.Flags] & BeaconFrame.OverdueFlag) != 0;
        if (ahead > 0 || (ahead == 0 && proposer != 0 && (Proposer == 0 || proposer < Proposer)))
        {
            Adopt(beacon, ahead, now);
            News |= overdue || proposer != 0;
        }
        else if (ahead < 0 || proposer != Proposer)
        {
            News |= overdue || proposer != 0 || Proposer != 0;
            return;
        }

        _conflicts.Hear(beacon, now);
        bool changed = Live.Merge(beacon, BeaconFrame.Live);
        if (_present.Merge(beacon, BeaconFrame.Present))
        {
            changed = true;
            _grewAt = now;
            News |= Proposer != 0;
        }

        News |= overdue && Proposer == 0;
        IsComplete = changed ? _present.Covers(Live) : IsComplete;
    }

    public void Write(byte[] beacon)
    {
        Frame.PutInt32(beacon, BeaconFrame.Epoch, Epoch);
        beacon[BeaconFrame.Proposer] = (byte)Proposer;
        Live.Write(beacon, BeaconFrame.Live);
        _present.Write(beacon, BeaconFrame.Present);
        _conflicts.Heads.Write(beacon, BeaconFrame.Heads);
    }

    private void Adopt(byte[] beacon, int ahead, int now)
    {
        if (ahead > 0)
        {
            // The next epoch of this network says who has died. Any other comes from across a
            // healed partition, and knows nothing of this side.
            if (ahead == 1 && (_conflicts.Benched || NodeSet.Has(beacon, BeaconFrame.Live, _id)))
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
        if (!_conflicts.Benched)
        {
            _present.Add(_id);
            Live.Add(_id);
        }

        _grewAt = now;
        IsComplete = _present.Covers(Live);
        IsOverdue = false;
    }
}
