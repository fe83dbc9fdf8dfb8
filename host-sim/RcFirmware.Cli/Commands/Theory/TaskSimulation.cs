using RcFirmware.Analysis.Matrix;
using RcFirmware.Analysis.Theory;
using RcFirmware.Core;
using RcFirmware.Core.Settings;

namespace RcFirmware.Cli.Commands.Theory;

/// <summary>What <c>theory --trials</c> adds: the matrix model, with the central detector's thresholds.</summary>
internal sealed class TaskSimulation(TaskTheory task, MatrixModel model)
{
    private const double MostWork = 1e11;

    public void Describe(Sheet parent)
    {
        Sheet sheet = parent.Section("simulated", "Matrix model, with the central thresholds")
            .Add("trials", "Trials", model.Trials);
        int slots = task.Network.Slots;
        switch (task.Settings.Task)
        {
            case NodeTask.Page:
                GaussianChange change = task.Change ?? throw new InputException(
                    "The matrix model runs Page's test on the mean and variance models. "
                    + "Leave out --trials, or use 'rcnet evaluate'.");
                DescribePage(sheet, change);
                break;
            case NodeTask.Sprt:
                SequentialResult sequential = Within(task.ExpectedSlots.UnderH0 + task.ExpectedSlots.UnderH1)
                    .Sequential(task.Hypotheses, task.SequentialThresholds);
                sheet.Add("errorRate", "Error rate of the first node to decide", sequential.ErrorRate)
                    .Add("meanSlots", "Slots to decide", sequential.Slots);
                break;
            case NodeTask.Fss:
                FixedSampleResult rates = Within(2.0 * slots)
                    .FixedSample(task.Hypotheses, slots, task.FixedSampleThreshold);
                sheet.Add("falseAlarmRate", "False-alarm rate at node 1", rates.FalseAlarmRate)
                    .Add("detectionRate", "Detection rate at node 1", rates.DetectionRate);
                break;
            default:
                sheet.Add(
                    "mse",
                    "Mean-square error, over nodes",
                    Within(slots).Estimate(slots)[0].Mse * task.ReadingVariance);
                break;
        }
    }

    private void DescribePage(Sheet sheet, GaussianChange change)
    {
        var central = new CusumRunLength(change, model.Nodes, task.TwoSided);
        double threshold = task.PageThreshold(central);
        sheet.Add(
            "falseAlarmSlots",
            "Slots until any node alarms falsely",
            Within(central.FalseAlarmSlots(threshold)).PageFalseAlarmSlots(change, threshold, task.TwoSided))
            .Add(
                "zeroStateDelaySlots",
                "Delay from 0 until any node alarms",
                model.PageDelaySlots(change, threshold, twoSided: task.TwoSided));
    }

    private MatrixModel Within(double slotsPerTrial)
    {
        double work = slotsPerTrial * model.Trials * task.Network.WorkPerSlot;
        return work <= MostWork
            ? model
            : throw new InputException(
                $"{model.Trials} trials may take {work:0.#e0} node updates, and the limit is {MostWork:0e0}. "
                + "Ask for fewer --trials, or shorter ones.");
    }
}
