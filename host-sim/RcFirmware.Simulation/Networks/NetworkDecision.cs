using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Simulation.Networks;

/// <summary>One decision of a simulated network. Times are in slots since it was switched on.</summary>
/// <param name="First">The index of the node that the network names as first.</param>
/// <param name="FiredAt">When the first node crossed its threshold.</param>
/// <param name="DecidedAt">When every node had consented, and the decision was published.</param>
public sealed record NetworkDecision(int Round, Outcome Outcome, int First, double Statistic, double FiredAt, double DecidedAt)
{
    public Quantity Quantity { get; init; }

    /// <summary>The limit that was passed. Null for any other decision.</summary>
    public double? Limit { get; init; }

    /// <inheritdoc cref="Decision.IsLarger"/>
    public bool IsLarger { get; init; }
}
