using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;

namespace RcFirmware.Simulation.Networks;

/// <summary>The reading that a node takes at a time, in slots. NaN is no reading.</summary>
public delegate double Sensor(int node, double time);

/// <summary>Real nodes exchanging real frames in virtual time, which is counted in slots. One seed decides everything.</summary>
public sealed class SimulatedNetwork
{
    private const int MaxFormingSlots = 50_000;

    private readonly SimulatedBoard[] _boards;
    private readonly SlotOrder _slots;
    private readonly PriorityQueue<(SimulatedBoard Board, bool Pulse), double> _timers = new();
    private readonly List<NetworkDecision> _decisions = [];
    private readonly Rng _rng;
    private double _nextTimer = double.PositiveInfinity;
    private double _exchangesOwed;

    /// <param name="detection">In place of the plan's own, for a t(x) of your own.</param>
    public SimulatedNetwork(NetworkPlan plan, long seed, DetectionSettings? detection = null)
    {
        Plan = plan;
        Detection = detection ?? plan.Detection();
        _rng = new Rng(Rng.Split(seed, 0));
        _boards = [.. Enumerable.Range(0, plan.Nodes).Select(i =>
            new SimulatedBoard(this, i, plan.SettingsOf(i, Detection), Rng.Split(seed, i + 2)))];
        _slots = new SlotOrder(_boards);
        Air = new Air(plan, Detection.SlotMs, _boards, Rng.Split(seed, 1));
    }

    /// <summary>Raised for every node that publishes a decision.</summary>
    public event Action<SimulatedBoard, Decision>? Published;

    public NetworkPlan Plan { get; }

    public DetectionSettings Detection { get; }

    public Air Air { get; }

    public IReadOnlyList<SimulatedBoard> Boards => _boards;

    /// <summary>Each decision once, in order.</summary>
    public IReadOnlyList<NetworkDecision> Decisions => _decisions;

    /// <summary>A whole number between steps.</summary>
    public double Time { get; private set; }

    public bool IsAlarmed => Array.Exists(_boards, board => board.IsOn && board.Node.Alarm != Outcome.None);

    /// <summary>The largest and smallest statistic among the nodes that are on.</summary>
    public (double Top, double Bottom) Spread()
    {
        (double top, double bottom) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (SimulatedBoard board in _boards)
        {
            double statistic = board.Node.Statistic;
            top = board.IsOn && statistic > top ? statistic : top;
            bottom = board.IsOn && statistic < bottom ? statistic : bottom;
        }

        return (top, bottom);
    }

    /// <summary>Runs without readings until every node has counted the network, as boards do when first switched on.</summary>
    public SimulatedNetwork Form()
    {
        bool sharesTotals = Detection.Rule == SharingRule.Totals && Detection.Statistic != PageStatistic.Bank;
        if (sharesTotals && _boards.Length > DetectionSettings.MaxTotalsNodes)
        {
            throw new InputException(
                $"rule = totals serves at most {DetectionSettings.MaxTotalsNodes} nodes, and this network has "
                + $"{_boards.Length}. Use rule = settled, or split it into several networks.");
        }

        while (!Array.TrueForAll(_boards, board => board.Node.Weight == _boards.Length && !board.Node.IsJoining))
        {
            if (Time >= MaxFormingSlots)
            {
                Plan.Topology.RequireConnected();
                string advice = Plan.Radio == Radio.Wifi
                    ? " Wi-Fi may not carry so many frames: try a longer slot, or --radio ideal for another link."
                    : "";
                throw new InputException(
                    $"With {Air.Loss:P0} of frames lost, the nodes had not all found one another "
                    + $"after {MaxFormingSlots} slots.{advice}");
            }

            Step((_, _) => double.NaN);
        }

        return this;
    }

    public void Run(int slots, Sensor sensor)
    {
        for (int slot = 0; slot < slots; slot++)
        {
            Step(sensor);
        }
    }

    /// <summary>Runs one slot of true time. A drifting node now and then fits in two of its own, or none.</summary>
    public void Step(Sensor sensor)
    {
        double end = Time + 1;
        if (Plan.Aligned)
        {
            RunAlignedSlot(sensor);
        }

        for (double next = NextEvent(); next < end; next = NextEvent())
        {
            Time = next;
            if (next == Air.NextArrival)
            {
                Air.DeliverNext();
            }
            else if (next == _nextTimer)
            {
                FireTimer();
            }
            else
            {
                _slots.TakeNext().RunTurn(sensor);
            }

            Air.DeliverInstant();
        }

        Time = end;
    }

    /// <summary>Gives every board new settings, as if over the air. The slot and the quantities must stay.</summary>
    public void Apply(SettingsFile settings)
    {
        NetworkPlan plan = Plan with { Settings = settings };
        DetectionSettings detection = plan.Detection();
        Array.ForEach(_boards, board => board.Apply(plan.SettingsOf(board.Index, detection)));
    }

    /// <summary>Lets a long run forget the decisions it has counted.</summary>
    public void ClearDecisions() => _decisions.Clear();

    internal void Schedule(SimulatedBoard board, bool pulse, double time)
    {
        _timers.Enqueue((board, pulse), time);
        _nextTimer = Math.Min(_nextTimer, time);
    }

    internal void Report(SimulatedBoard board, Decision decision)
    {
        if (decision.IsOwn)
        {
            double firedAt = _boards
                .Where(other => other == board || (other.IsOn && other.Node.Pending != Outcome.None))
                .Min(other => other.FiredAt);
            _decisions.Add(new NetworkDecision(decision.Round, decision.Outcome, board.Index, decision.Statistic, firedAt, Time)
            {
                Quantity = decision.Quantity,
                IsLarger = decision.IsLarger,
                Limit = decision.IsLimit ? decision.Limit : null,
            });
        }

        Published?.Invoke(board, decision);
    }

    private double NextEvent()
    {
        double next = Air.NextArrival < _nextTimer ? Air.NextArrival : _nextTimer;
        return _slots.NextAt < next ? _slots.NextAt : next;
    }

    private void FireTimer()
    {
        (SimulatedBoard board, bool pulse) = _timers.Dequeue();
        _nextTimer = _timers.TryPeek(out _, out double time) ? time : double.PositiveInfinity;
        if (pulse)
        {
            board.Pulse();
        }
        else
        {
            board.Wake();
        }
    }

    private void RunAlignedSlot(Sensor sensor)
    {
        _slots.SkipSlot();
        foreach (SimulatedBoard board in _boards)
        {
            board.RunSlot(sensor, exchange: false);
        }

        Air.DeliverInstant();
        if (Detection.Rule == SharingRule.Totals)
        {
            Array.ForEach(_boards, board => board.Exchange());
            Air.DeliverInstant();
            return;
        }

        // The allowance keeps a rate such as 1/3, rounded down in writing, from losing an exchange.
        for (_exchangesOwed += Detection.ExchangeRate * _boards.Length; _exchangesOwed >= 0.999; _exchangesOwed--)
        {
            _boards[_rng.Below(_boards.Length)].Exchange();
            Air.DeliverInstant();
        }
    }
}
