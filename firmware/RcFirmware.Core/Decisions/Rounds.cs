using RcFirmware.Core.Gossip;
using RcFirmware.Core.Membership;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Decisions;

/// <summary>
/// Turns one node's threshold crossing into the network's decision. The node first calls a roll
/// in its own name, and decides once every live node has answered. That proves two things: no
/// other node will end this round, and the M that its evidence was multiplied by was true.
/// </summary>
internal sealed class Rounds(NodeSettings settings, INodeHost host, Inference task, RollCall roll, Averaging averaging, int boot)
{
    // A roll call slower than this means that gossip was broken when the threshold was crossed.
    // The finding then stands only if it survives a few slots of gossip that works.
    private const int PromptSlots = 3;
    private const int SecondLookSlots = 4;

    private readonly byte[] _name = Utf8.Encode(settings.Name);
    private readonly int _id = settings.Id;
    private readonly int _holdSlots = settings.Detection.AlarmHoldSlots;
    private int _epoch = roll.Epoch;
    private int _alarmedAt;
    private int _foundAt;
    private int _slotsToSecondLook;
    private bool _secondLook;
    private bool _proposed;
    private double _pendingStatistic;

    public readonly Decision Latest = new();

    /// <summary>What this node has found and the network has yet to decide.</summary>
    public Outcome Pending;

    public bool IsAlarmed => task.Alarm != Outcome.None;

    /// <summary>Takes the task's finding for a slot.</summary>
    public void Consider(Outcome finding, int now)
    {
        if (_slotsToSecondLook > 0)
        {
            _slotsToSecondLook--;
        }
        else if (Pending == Outcome.None && finding == Outcome.None)
        {
            _secondLook = false;
        }
        else if (Pending == Outcome.None)
        {
            Pending = finding;
            _foundAt = now;
            _pendingStatistic = task.Crossing;
        }

        // The node that raised an alarm is the one that knows when its cause has gone.
        if (task.Alarm != Outcome.None && finding == Outcome.None && now - _alarmedAt >= _holdSlots && task.IsCalm
            && (Latest.FirstId == _id || !roll.Live.Has(Latest.FirstId)))
        {
            task.Alarm = Outcome.None;
            roll.News = true;
        }
    }

    /// <summary>Follows the roll call, and says whether the neighbours must hear from this node at once.</summary>
    public bool Advance(int now)
    {
        if (_epoch != roll.Epoch)
        {
            BeginEpoch(now);
        }

        if (Pending == Outcome.None)
        {
            return false;
        }

        // A node that has answered another's proposal makes none, so at most one can complete.
        bool proposing = roll.Proposer == 0;
        if (proposing)
        {
            roll.Propose(now);
            _proposed = true;
        }

        if (!_proposed || roll.Proposer != _id || !roll.IsComplete)
        {
            return proposing;
        }

        roll.Reopen(now);
        if (IsDoubtful(now))
        {
            BeginEpoch(now);
            return true;
        }

        Latest.Succeed(Pending, _pendingStatistic, _id, boot, _name);
        Start(Pending <= Outcome.ChangeDown, now);
        host.Decided(Latest);
        return true;
    }

    /// <summary>Takes the decision in a beacon, and says whether its sender is in this node's round.</summary>
    public bool Hear(byte[] beacon, int length, int now)
    {
        bool alarmed = (beacon[BeaconFrame.Flags] & BeaconFrame.AlarmFlag) != 0;
        int order = Latest.OrderOf(beacon);
        if (order > 0)
        {
            // A node that has just booted does not report history, only an alarm that still stands.
            int round = Latest.Round;
            bool witnessed = round != 0 || roll.Proposer != 0;
            Latest.Read(beacon, length);
            roll.DropProposal(beacon, now);
            Start(alarmed && Latest.Outcome <= Outcome.ChangeDown, now);
            if (Latest.Round != round && (witnessed || alarmed))
            {
                host.Decided(Latest);
            }
        }
        else if (order < 0 || alarmed != (task.Alarm != Outcome.None))
        {
            task.Alarm = order < 0 || alarmed ? task.Alarm : Outcome.None;
            roll.News = true;
        }

        return order >= 0;
    }

    // A crossing made with too large an M is judged again too, once the sums are scaled back.
    private bool IsDoubtful(int now) =>
        roll.Weight < task.Weight || (!_secondLook && now - _foundAt > PromptSlots + roll.TravelSlots);

    private void BeginEpoch(int now)
    {
        if (Pending != Outcome.None && IsDoubtful(now))
        {
            Pending = Outcome.None;
            _secondLook = true;
            _slotsToSecondLook = SecondLookSlots;
        }

        _epoch = roll.Epoch;
        _proposed = false;
        task.Reweigh(roll.Weight);
    }

    private void Start(bool alarmed, int now)
    {
        task.Alarm = alarmed ? Latest.Outcome : Outcome.None;
        Pending = Outcome.None;
        _proposed = _secondLook = false;
        _slotsToSecondLook = 0;
        _alarmedAt = now;
        task.StartRound();
        averaging.StartRound((Latest.Round << 8) | Latest.FirstId);
        roll.News = true;
    }
}
