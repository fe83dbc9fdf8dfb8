using RcFirmware.Analysis.Evaluation;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Analysis.Calibration;

/// <summary>Calibration on model sensors, whose quiet level and noise are known.</summary>
public static class ModelCalibration
{
    /// <summary>The plan as model sensors need it: they give standard scores, in no unit.</summary>
    public static NetworkPlan ForModelSensors(NetworkPlan plan)
    {
        SettingsFile settings = plan.Settings.With("mean", 0).With("sigma", 1).With("quantity", "other")
            .With("min-reading", -1e6).With("max-reading", 1e6).With("max-jump", 1e6);
        return plan with { Settings = settings };
    }

    /// <param name="intervalSlots">For Page's test, the time between false alarms; null keeps the plan's threshold.</param>
    public static NetworkPlan Calibrate(NetworkPlan plan, double? intervalSlots, Experiment experiment)
    {
        plan.Topology.RequireConnected();
        return plan.Detection().Task switch
        {
            NodeTask.Page when intervalSlots is { } interval => PageCalibration.Calibrate(plan, interval, experiment),
            NodeTask.Sprt => SequentialCalibration.Calibrate(plan, experiment),
            _ => plan,
        };
    }
}
