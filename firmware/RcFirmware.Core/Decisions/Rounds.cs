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
    private readonly byte[] _name = Utf8.Encode(settings.Name);
    private readonly int _id = settings.Id;
    private readonly int _holdSlots = settings.Detection.AlarmHoldSlots;
    private int _epoch = roll.Epoch;
    private int _alarmedAt;
    private bool _proposed;
    private double _pendingStatistic;

    public readonly Decision Latest = new();

    /// <summary>The change that the network is in alarm about, if any.</summary>
    public Outcome Alarm;

    /// <summary>What this node has found and the network has yet to decide.</summary>
    public Outcome Pending;

    /// <summary>Takes the task's finding for a slot.</summary>
    public void Consider(Outcome finding, int now)
    {
        if (Pending == Outcome.None && finding != Alarm)
        {
            Pending = finding;
            _pendingStatistic = task.Statistic;
        }

        // The node that raised an alarm is the one that knows when its cause has gone.
        if (Alarm != Outcome.None && finding == Outcome.None && now - _alarmedAt >= _holdSlots && task.IsCalm
            && (Latest.FirstId == _id || !roll.Live.Has(Latest.FirstId)))
        {
            Alarm = Outcome.None;
            roll.News = true;
        }
    }

    /// <summary>Follows the roll call, and says whether the neighbours must hear from this node at once.</summary>
    public bool Advance(int now)
    {
        if (_epoch != roll.Epoch)
        {
            // A crossing made with too large an M is judged again once the sums are scaled back.
            _epoch = roll.Epoch;
            _proposed = false;
            Pending = roll.Weight < task.Weight ? Outcome.None : Pending;
            task.Reweigh(roll.Weight);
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

        Latest.Succeed(Pending, _pendingStatistic, _id, boot, _name);
        roll.Reopen(now);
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
            int round = Latest.Round;
            Latest.Read(beacon, length);
            roll.DropProposal(beacon, now);
            Start(alarmed && Latest.Outcome <= Outcome.ChangeDown, now);

            // A node that has just joined does not report history, only an alarm that still stands.
            if (Latest.Round != round && (round != 0 || Latest.Round == 1 || alarmed))
            {
                host.Decided(Latest);
            }
        }
        else if (order < 0 || alarmed != (Alarm != Outcome.None))
        {
            Alarm = order < 0 || alarmed ? Alarm : Outcome.None;
            roll.News = true;
        }

        return order >= 0;
    }

    private void Start(bool alarmed, int now)
    {
        Alarm = alarmed ? Latest.Outcome : Outcome.None;
        Pending = Outcome.None;
        _proposed = false;
        _alarmedAt = now;
        task.StartRound(Alarm);
        averaging.StartRound((Latest.Round << 8) | Latest.FirstId);
        roll.News = true;
    }
}
