using RcFirmware.Core;

namespace RcFirmware.Analysis.Evaluation;

/// <summary>Sizes experiments in node-slots, of which a core runs a few million a second.</summary>
public static class WorkLimit
{
    /// <summary>What one measurement may use when the user has named no number of trials.</summary>
    internal const double Usual = 1.2e8;

    internal const double Most = 2e10;

    /// <summary>The trials asked for, or else as many of the usual number as fit in a few seconds.</summary>
    internal static int Trials(int? asked, int usual, double nodeSlotsPerTrial)
    {
        int trials = asked ?? (int)Math.Clamp(Usual / nodeSlotsPerTrial, Experiment.Chunks, usual);
        Require(trials * nodeSlotsPerTrial);
        return trials;
    }

    public static void Require(double nodeSlots)
    {
        if (nodeSlots > Most)
        {
            throw new InputException(
                $"That would take about {nodeSlots:0.#e0} node-slots, and the limit is {Most:0e0}. "
                + "Ask for fewer trials, nodes or slots, or a larger change.");
        }
    }
}
