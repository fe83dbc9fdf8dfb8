using RcFirmware.Core.Gossip;
using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Faults;

/// <summary>
/// Checks conservation at every gossip frame: the receiver's books balance, and it has taken
/// exactly a total that the giver once booked in that session and round.
/// </summary>
internal sealed class LedgerAudit : IFrameAudit
{
    private readonly HashSet<(int Giver, int Session, int Round, long Totals)> _booked = [];
    private long[] _books;
    private bool _newcomer;

    public long FramesChecked { get; private set; }

    public void Before(SimulatedBoard board) => (_books, _newcomer) = (board.Node.Books(), board.Node.Gossip.IsNewcomer);

    public void After(SimulatedBoard board, byte[] frame)
    {
        Node node = board.Node;
        if ((FrameKind)(frame[Frame.Kind] & ~Frame.SignedFlag) > FrameKind.Reply || node.Links.Find(frame[Frame.From]) is not { } link)
        {
            return;
        }

        // A newcomer's one copy of a neighbour's state is the only evidence that gossip creates.
        FramesChecked++;
        Assert.True(node.Books().SequenceEqual(_books) || (_newcomer && node.Averaging().Adopts), "A frame unbalanced a node's books.");
        int round = node.LatestDecision.Round;
        _booked.Add((node.Settings.Id, link.Session, round, Digest(node.LedgerOf(link).Given())));
        bool wasGiven = _booked.Contains((link.Id, link.Session, round, Digest(node.LedgerOf(link).Taken())));
        Assert.True(IsUntouched(node.LedgerOf(link)) || wasGiven, "A node took what was never given.");
    }

    private static bool IsUntouched(Ledger ledger) => Array.TrueForAll(ledger.Taken(), total => total == Numerics.Counter.FirstTotal);

    private static long Digest(long[] totals) => totals.Aggregate(0L, (digest, total) => (digest * 1000003) + total);
}
