using RcFirmware.Core.Membership;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Hosting;

/// <summary>
/// Where unicast frames go. The peer list only says where to look: a node is wherever its last
/// accepted frame came from, so it may move, and one side's listing of the other is enough.
/// </summary>
internal sealed class Routes(long[] peers, IFrameLink link)
{
    private int _sender;
    private long _source;

    /// <summary>
    /// Hands a frame to the node. Any answer goes back to its source, which is kept only if the frame was accepted.
    /// </summary>
    public void Deliver(Node node, byte[] frame, int length, long source)
    {
        _sender = length > Frame.From ? frame[Frame.From] : Frame.Everyone;
        _source = source;
        if (node.Receive(frame, length) == Verdict.Accepted && node.Links.Find(_sender) is { } neighbour)
        {
            neighbour.Address = source;
        }

        _sender = Frame.Everyone;
    }

    public void Send(int recipient, byte[] frame, int length, LinkTable neighbours)
    {
        long known = recipient == Frame.Everyone ? 0 : AddressOf(recipient, neighbours);
        if (known != 0)
        {
            link.Send(known, frame, length);
            return;
        }

        foreach (long peer in peers)
        {
            link.Send(peer, frame, length);
        }

        for (int i = 0; i < neighbours.Used; i++)
        {
            long address = neighbours.Places[i].Id == 0 ? 0 : neighbours.Places[i].Address;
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

    private long AddressOf(int id, LinkTable neighbours)
    {
        if (id == _sender)
        {
            return _source;
        }

        return neighbours.Find(id) is { } neighbour ? neighbour.Address : 0;
    }
}
