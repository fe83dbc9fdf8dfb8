using RcFirmware.Analysis.Plots;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Tracing;

/// <summary>What every node held in each slot of a <see cref="Scenario"/>.</summary>
public sealed class Trace
{
    private readonly Scenario _scenario;
    private readonly SimulatedNetwork _network;
    private readonly double _startedAt;
    private readonly double[] _central;
    private readonly double[][] _statistics;
    private readonly double[][] _liveNodes;

    internal Trace(Scenario scenario, SimulatedNetwork network)
    {
        (_scenario, _network, _startedAt) = (scenario, network, network.Time);
        _central = new double[scenario.Slots];
        _statistics = [.. network.Boards.Select(_ => new double[scenario.Slots])];
        _liveNodes = [.. network.Boards.Select(_ => new double[scenario.Slots])];
    }

    /// <summary>With times counted from the start of the run.</summary>
    public IEnumerable<NetworkDecision> Decisions => _network.Decisions.Select(decision =>
        decision with { FiredAt = decision.FiredAt - _startedAt, DecidedAt = decision.DecidedAt - _startedAt });

    public double FinalCentral => _central[^1];

    public IEnumerable<double> FinalStatistics => _statistics.Select(node => node[^1]);

    public Chart Draw()
    {
        NetworkPlan plan = _scenario.Plan;
        double[] slots = [.. Enumerable.Range(1, _scenario.Slots).Select(slot => (double)slot)];
        var chart = new Chart(plan.Describe(), new ChartAxis("Slot"));
        string shown = _network.Detection.Task == NodeTask.Estimate ? "Estimate" : "Statistic";
        Panel statistics = AddNodes(chart.AddPanel(new ChartAxis(shown)), slots, _statistics);
        statistics.Line("central", slots, _central);
        Node node = _network.Boards[0].Node;
        foreach (double threshold in new[] { node.Threshold, node.LowerThreshold }.Where(double.IsFinite))
        {
            statistics.Level("threshold", threshold);
        }

        if (_scenario.Faults.Count > 0)
        {
            AddNodes(chart.AddPanel(new ChartAxis("Live nodes", Minimum: 0, Maximum: plan.Nodes * 1.1)), slots, _liveNodes);
        }

        (string Label, double At)[] marks =
        [
            ("change", _scenario.ChangeAt),
            ("change", (double)_scenario.ChangeAt + _scenario.ChangeSlots),
            .. _scenario.Faults.Select(fault => ("fault", (double)fault.Slot)),
            .. Decisions.Select(decision => ("decision", decision.DecidedAt)),
        ];
        foreach ((string label, double at) in marks.Where(mark => mark.At > 0 && mark.At <= _scenario.Slots))
        {
            chart.Mark(label, at);
        }

        return chart;
    }

    internal void Record(int slot, double central)
    {
        _central[slot] = central;
        foreach (SimulatedBoard board in _network.Boards)
        {
            _statistics[board.Index][slot] = board.IsOn ? board.Node.Statistic : double.NaN;
            _liveNodes[board.Index][slot] = board.IsOn ? board.Node.LiveNodes : double.NaN;
        }
    }

    private Panel AddNodes(Panel panel, double[] slots, double[][] values)
    {
        for (int node = 0; node < values.Length; node++)
        {
            panel.Faint("nodes", _scenario.Plan.NameOf(node), slots, values[node]);
        }

        return panel;
    }
}
