using RcFirmware.Core.Decisions;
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
    NodeSettings settings, IDecisionSink sink, Inference task, RollCall roll, IGossip gossip, int boot)
{
    // A roll call slower than this means that gossip was broken when the threshold was crossed.
    private const int PromptSlots = 3;

    private readonly byte[] _name = Utf8.Encode(settings.Name);
    private readonly int _id = settings.Id;
    private readonly int _holdSlots = settings.Detection.AlarmHoldSlots;
    private int _epoch = roll.Epoch;
    private int _alarmedAt;

    public readonly Decision Latest = new();
    public readonly Finding Finding = new();

    /// <summary>The change that the network is in alarm about, if any.</summary>
    public Outcome Alarm;

    /// <summary>Takes what the task found in a slot.</summary>
    public void Consider(Outcome outcome, int now)
    {
        if (outcome != Outcome.None)
        {
            Finding.Crossed(outcome, task.Crossing, now);
            return;
        }

        Finding.Nothing();
        if (Alarm != Outcome.None && MayEndAlarm(now))
        {
            Alarm = Outcome.None;
            roll.Announce();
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
    public bool Hear(byte[] beacon, int length, int now)
    {
        bool alarmed = (beacon[BeaconFrame.Flags] & BeaconFrame.AlarmFlag) != 0;
        int order = DecisionFields.Compare(beacon, Latest);
        if (order < 0)
        {
            roll.Announce();
            return false;
        }

        if (order > 0)
        {
            Adopt(beacon, length, alarmed, now);
        }
        else if (alarmed != (Alarm != Outcome.None))
        {
            // Within a round an alarm can only end, so whoever has it ended has the news.
            Alarm = Outcome.None;
            roll.Announce();
        }

        return true;
    }

    /// <summary>Ends a beacon with the alarm and the latest decision, and gives the beacon's length.</summary>
    public int Write(byte[] beacon)
    {
        if (Alarm != Outcome.None)
        {
            beacon[BeaconFrame.Flags] |= BeaconFrame.AlarmFlag;
        }

        return DecisionFields.Write(beacon, Latest);
    }

    // The node that raised an alarm is the one that knows when its cause has gone.
    private bool MayEndAlarm(int now)
    {
        bool isOwnToEnd = Latest.FirstId == _id || !roll.Live.Has(Latest.FirstId);
        return isOwnToEnd && now - _alarmedAt >= _holdSlots && task.IsCalm;
    }

    // A crossing made with too large an M is judged again too, once the sums are scaled back.
    private bool IsDoubtful(int now)
    {
        bool slow = !Finding.IsSecondLook && now - Finding.FoundAt > PromptSlots + roll.TravelSlots;
        return gossip.Sums.NeedsGossipToBeTrue && (slow || roll.Weight < gossip.Sums.Weight);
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
        Latest.Succeed(Finding.Outcome, Finding.Statistic);
        Latest.Credit(_id, boot);
        Latest.Name(_name, 0, _name.Length);
        StartRound(true, now);
        sink.Decided(Latest);
    }

    private void Adopt(byte[] beacon, int length, bool alarmed, int now)
    {
        // A node that has just booted does not report history, only an alarm that still stands.
        int round = Latest.Round;
        bool witnessed = round != 0 || roll.Proposer != 0;
        DecisionFields.Read(beacon, length, Latest);
        roll.DropProposal(beacon, now);
        StartRound(alarmed, now);
        if (Latest.Round != round && (witnessed || alarmed))
        {
            sink.Decided(Latest);
        }
    }

    private void StartRound(bool alarmed, int now)
    {
        bool isChange = Latest.Outcome is Outcome.ChangeUp or Outcome.ChangeDown;
        Alarm = alarmed && isChange ? Latest.Outcome : Outcome.None;
        _alarmedAt = now;
        Finding.Forget();
        gossip.StartRound((Latest.Round << 8) | Latest.FirstId);
        task.StartRound(Alarm);
        roll.Announce();
    }
}
