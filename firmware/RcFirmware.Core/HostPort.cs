using RcFirmware.Core.Agreement;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core;

/// <summary>Shows each layer only the half of the host that it needs.</summary>
internal sealed class HostPort(INodeHost host) : IFrameSink, IDecisionSink
{
    public void Send(int recipient, byte[] frame, int length) => host.Send(recipient, frame, length);

    public void Decided(Decision decision) => host.Decided(decision);
}
