using RcFirmware.Core.Decisions;

namespace RcFirmware.Core.Agreement;

/// <summary>Takes each of the network's decisions once.</summary>
internal interface IDecisionSink
{
    void Decided(Decision decision);
}
