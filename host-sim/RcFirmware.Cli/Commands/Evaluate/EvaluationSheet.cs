using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Cli.Commands.Evaluate;

/// <summary>What <c>evaluate</c> found: a row for each detector and a column for each figure, as a table or as JSON.</summary>
internal sealed class EvaluationSheet(NetworkPlan plan, int seed, Traffic traffic)
{
    private readonly DetectionSettings _settings = plan.Detection();
    private readonly List<(string Detector, double? Threshold, Cell[] Cells)> _rows = [];
    private readonly Dictionary<string, Figure> _published = [];

    public EvaluationSheet With(PageReport report)
    {
        (string, PageFigures)[] detectors =
            [("network", report.Network), ("central", report.Central), ("single", report.SingleSensor), ("bank", report.Bank)];
        foreach ((string name, PageFigures figures) in detectors)
        {
            _rows.Add((name, figures.Threshold,
            [
                new("falseAlarmSlots", "Slots between false alarms", figures.FalseAlarmSlots),
                new("delaySlots", "Delay in slots", figures.DelaySlots),
            ]));
            _published[name] = figures.PublishedDelaySlots;
        }

        return this;
    }

    public EvaluationSheet With(TestReport report)
    {
        foreach ((string name, TestFigures figures) in new[] { ("network", report.Network), ("central", report.Central) })
        {
            Cell[] sequential =
                [new("errorRate", "Error rate", figures.ErrorRate), new("meanSlots", "Slots to decide", figures.MeanSlots)];
            Cell[] fixedSample =
            [
                new("falseAlarmRate", "False-alarm rate", figures.FalseAlarmRate),
                new("detectionRate", "Detection rate", figures.DetectionRate),
            ];
            _rows.Add((name, null, _settings.Task == NodeTask.Sprt ? sequential : fixedSample));
        }

        return this;
    }

    public EvaluationSheet With(EstimateReport report)
    {
        _rows.Add(("network", null, [new("mse", "Mean-square error", report.Network)]));
        _rows.Add(("central", null, [new("mse", "Mean-square error", report.Central)]));
        return this;
    }

    public Dictionary<string, object> ToJson()
    {
        Dictionary<string, object> json = new()
        {
            ["task"] = _settings.Task,
            ["rule"] = _settings.Rule,
            ["nodes"] = plan.Nodes,
            ["topology"] = plan.Topology.Name,
            ["loss"] = plan.Loss,
            ["radio"] = plan.Radio,
            ["seed"] = seed,
        };
        foreach ((string detector, double? threshold, Cell[] cells) in _rows)
        {
            Dictionary<string, object> fields = threshold is { } value ? new() { ["threshold"] = value } : [];
            foreach (Cell cell in cells)
            {
                Add(fields, cell.Field, cell.Figure);
            }

            if (_published.TryGetValue(detector, out Figure published))
            {
                Add(fields, "publishedDelaySlots", published);
            }

            if (detector == "network")
            {
                Chosen().ForEach(setting => fields[setting.Field] = setting.Value);
                (fields["framesPerSlot"], fields["bytesPerSlot"]) = (traffic.FramesPerSlot, traffic.BytesPerSlot);
            }

            json[detector] = fields;
        }

        return json;
    }

    public void Print()
    {
        bool thresholds = _rows[0].Threshold is not null;
        double central = _rows[1].Cells[^1].Figure.Value;
        string clocks = plan.Aligned ? "aligned" : "drifting";
        Console.WriteLine($"{plan.Describe()}, {clocks} clocks, rule = {_settings.Rule.ToString().ToLowerInvariant()}.");
        Console.WriteLine("Brackets hold 95% intervals.");
        string[] leading = thresholds ? ["Detector", "Threshold"] : ["Detector"];
        Output.Table(
            [.. leading, .. _rows[0].Cells.Select(cell => cell.Heading), "÷ central"],
            _rows.Select(row => (IEnumerable<string>)
            [
                row.Detector,
                .. thresholds ? [$"{row.Threshold:0.000}"] : Array.Empty<string>(),
                .. row.Cells.Select(cell => Show(cell.Figure)),
                double.IsFinite(row.Cells[^1].Figure.Value / central) ? $"{row.Cells[^1].Figure.Value / central:0.000}" : "",
            ]));
        if (_published.TryGetValue("network", out Figure published) && double.IsFinite(published.Value))
        {
            Console.WriteLine($"The network's alarm is published {Show(published)} slots after the change.");
        }

        string chosen = string.Concat(Chosen().Select(setting => $" {setting.Label} {setting.Value:0.###}."));
        Console.WriteLine($"The network sends {traffic.FramesPerSlot:0.0} frames a slot, {traffic.BytesPerSlot:0} bytes.{chosen}");
    }

    private static void Add(Dictionary<string, object> fields, string name, Figure figure)
    {
        fields[name] = figure.Value;
        fields[name + "Ci95"] = new[] { figure.Low, figure.High };
    }

    private static string Show(Figure figure) => figure.Value switch
    {
        double.NaN => "not reached",
        double.PositiveInfinity => $"none seen; over {Show(figure.Low)}",
        _ => $"{Show(figure.Value)} ({Show(figure.Low)} to {Show(figure.High)})",
    };

    private static string Show(double value) => value switch
    {
        >= 1000 => $"{value:N0}",
        > 0 and < 0.001 => $"{value:0.000e0}",
        _ => $"{value:G4}",
    };

    private List<(string Field, string Label, double Value)> Chosen()
    {
        List<(string Field, string Label, double Value)> chosen = [];
        bool sharesSum = _settings is { Task: NodeTask.Sprt or NodeTask.Page, Statistic: not PageStatistic.Bank };
        if (sharesSum && _settings.Rule != SharingRule.Totals)
        {
            chosen.Add(("settling", "Settling", _settings.Settling));
        }

        if (_settings.Task == NodeTask.Sprt)
        {
            chosen.Add(("margin", "Margin", _settings.Margin));
        }

        if (_settings.Statistic == PageStatistic.Hybrid)
        {
            chosen.Add(("loneThreshold", "Lone threshold", _settings.LoneThreshold));
        }

        return chosen;
    }

    private sealed record Cell(string Field, string Heading, Figure Figure);
}
