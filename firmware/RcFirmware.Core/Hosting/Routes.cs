using RcFirmware.Core.Gossip;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Hosting;

/// <summary>
/// Where unicast frames go. The peer list only says where to look: a node is wherever its last
/// accepted frame came from, so it may move, and one side's listing of the other is enough.
/// </summary>
internal sealed class Routes(long[] peers, IFrameLink link)
{
    private readonly long[] _addresses = new long[NodeSettings.MaxId + 1];

    /// <summary>Hands a frame to the node. Any answer goes back to its source, which is kept only if the frame was accepted.</summary>
    public void Deliver(Node node, byte[] frame, int length, long source)
    {
        int sender = length > Frame.From ? frame[Frame.From] : Frame.Everyone;
        long known = _addresses[sender];
        _addresses[sender] = source;
        if (node.Receive(frame, length) != Verdict.Accepted)
        {
            _addresses[sender] = known;
        }
    }

    public void Send(int recipient, byte[] frame, int length, LinkTable neighbours)
    {
        if (recipient != Frame.Everyone && _addresses[recipient] != 0)
        {
            link.Send(_addresses[recipient], frame, length);
            return;
        }

        foreach (long peer in peers)
        {
            link.Send(peer, frame, length);
        }

        for (int i = 0; i < neighbours.Used; i++)
        {
            long address = _addresses[neighbours.Places[i].Id];
            bool unlisted = address != 0;
            foreach (long peer in peers)
            {
                unlisted &= peer != address;
            }

            if (unlisted)
            {
                link.Send(address, frame, length);
            }
        }
    }
}
