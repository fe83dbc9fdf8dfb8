using System;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Limits;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Tasks;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Agreement;

/// <summary>
/// Turns one node's threshold crossing into the network's decision. The node first calls a roll
/// in its own name, and decides once every live node has answered. That proves two things: no
/// other node will end this round, and the M that its evidence was multiplied by was true.
/// </summary>
internal sealed class Rounds(
    NodeSettings settings, IDecisionSink sink, Inference task, LinkTable links, RollCall roll, IGossip gossip, int boot)
{
    // A roll call slower than this means that gossip was broken when the threshold was crossed.
    private const int PromptSlots = 3;

    private readonly byte[] _name = Utf8.Encode(settings.Name);
    private readonly int _id = settings.Id;
    private Inference _task = task;
    private int _epoch = roll.Epoch;

    public readonly Decision Latest = new();
    public readonly Finding Finding = new();
    public readonly StandingAlarm Alarm = new(settings, task, links, roll);

    /// <summary>The task has been rebuilt for other settings. A finding and an alarm go on.</summary>
    public void Apply(Inference revised, NodeLimits? limits, int alarmHoldSlots)
    {
        _task = revised;
        Alarm.Apply(revised, limits, alarmHoldSlots);
    }

    /// <summary>Takes what the task found in a slot. A limit that has been passed keeps, and so goes second.</summary>
    public void Consider(Outcome outcome, int now)
    {
        if (outcome != Outcome.None)
        {
            Finding.Crossed(outcome, _task.FoundQuantity, _task.Crossing, null, now);
        }
        else if (Alarm.Limits?.Find(LimitState.Passed) is { } passed)
        {
            outcome = passed.Change;
            Finding.Crossed(outcome, passed.Limit.QuantityIndex, 0, passed.Limit, now);
        }
        else
        {
            Finding.Nothing();
        }

        if (Alarm.Change != Outcome.None)
        {
            Alarm.Follow(outcome != Outcome.None, now);
        }
    }

    /// <summary>Follows the roll call, and says whether the neighbours must hear from this node at once.</summary>
    public bool Advance(int now)
    {
        if (_epoch != roll.Epoch)
        {
            BeginEpoch(now);
        }

        if (Finding.Outcome == Outcome.None)
        {
            return false;
        }

        // A node that has answered another's proposal makes none, so at most one can complete.
        bool proposing = roll.Proposer == 0;
        if (proposing)
        {
            roll.Propose(now);
            Finding.Propose();
        }

        if (Finding.Stage != Stage.Proposed || roll.Proposer != _id || !roll.IsComplete)
        {
            return proposing;
        }

        roll.Reopen(now);
        if (IsDoubtful(now))
        {
            BeginEpoch(now);
        }
        else
        {
            Decide(now);
        }

        return true;
    }

    /// <summary>Takes the decision in a beacon, and says whether its sender is in this node's round.</summary>
    public bool Hear(Link link, byte[] beacon, int length, int now)
    {
        int order = DecisionFields.Compare(beacon, Latest);
        if (order < 0)
        {
            roll.Announce();
            return false;
        }

        if (order > 0)
        {
            Adopt(beacon, length, now);
        }

        Alarm.Hear(link, beacon);
        return true;
    }

    /// <summary>Ends a beacon with the alarm and the latest decision, and gives the beacon's length.</summary>
    public int Write(byte[] beacon)
    {
        Alarm.Write(beacon);
        return DecisionFields.Write(beacon, Latest);
    }

    /// <summary>The standing alarm's decision, laid out as in a beacon. Empty if none stands.</summary>
    public byte[] SaveAlarm()
    {
        byte[] beacon = new byte[Frame.MaxBytes];
        byte[] saved = new byte[Alarm.Change == Outcome.None ? 0 : DecisionFields.Write(beacon, Latest)];
        Array.Copy(beacon, saved, saved.Length);
        return saved;
    }

    /// <summary>Lets that alarm stand again. It was published before the restart, and is no news.</summary>
    /// <param name="quantity">Its position among the quantities that are now detected on.</param>
    public void ResumeAlarm(byte[] saved, int quantity, int now)
    {
        DecisionFields.Read(saved, saved.Length, Latest);
        StartRound(quantity, true, now);
    }

    // A crossing made with too large an M is judged again too, once the sums are scaled back.
    private bool IsDoubtful(int now)
    {
        bool slow = !Finding.IsSecondLook && now - Finding.FoundAt > PromptSlots + roll.TravelSlots;
        bool restsOnGossip = Finding.Limit is null && gossip.Sums.NeedsGossipToBeTrue;
        return restsOnGossip && (slow || roll.Weight < gossip.Sums.Weight);
    }

    private void BeginEpoch(int now)
    {
        if (Finding.Outcome != Outcome.None && IsDoubtful(now))
        {
            Finding.Doubt();
        }

        Finding.Withdraw();
        _epoch = roll.Epoch;
        gossip.Sums.Reweigh(roll.Weight);
    }

    private void Decide(int now)
    {
        if (Finding.Limit is { } limit)
        {
            Latest.Succeed(Finding.Outcome, limit);
        }
        else
        {
            Latest.Succeed(Finding.Outcome, Finding.Statistic);
        }

        Latest.Credit(_id, boot);
        Latest.Name(_name, 0, _name.Length);
        StartRound(Finding.Quantity, true, now);
        sink.Decided(Latest);
    }

    private void Adopt(byte[] beacon, int length, int now)
    {
        bool alarmed = (beacon[BeaconFrame.Flags] & BeaconFrame.AlarmFlag) != 0;

        // A node that has just booted does not report history, only an alarm that still stands.
        int round = Latest.Round;
        bool witnessed = round != 0 || roll.Proposer != 0;
        DecisionFields.Read(beacon, length, Latest);
        roll.DropProposal(beacon, now);
        StartRound(DecisionFields.QuantityIn(beacon), alarmed, now);
        if (Latest.Round != round && (witnessed || alarmed))
        {
            sink.Decided(Latest);
        }
    }

    private void StartRound(int quantity, bool alarmed, int now)
    {
        quantity = quantity < settings.Sensors.Length ? quantity : 0;
        Latest.Concern(quantity, settings.Sensors[quantity].Quantity);
        Alarm.Raise(Latest, alarmed, now);
        Finding.Forget();
        gossip.StartRound((Latest.Round << 8) | Latest.FirstId);
        _task.StartRound(Latest, Alarm.Change != Outcome.None);
        roll.Announce();
    }
}
