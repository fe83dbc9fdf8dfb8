using RcFirmware.Core.Membership;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Sharing;

/// <summary>
/// A way of sharing evidence between nodes. It knows frames and neighbours, and nothing of decisions.
/// </summary>
internal interface IGossip : ILinkListener
{
    SharedSums Sums { get; }

    /// <summary>This node has never shared with another.</summary>
    bool IsNewcomer { get; }

    /// <summary>The last frame accepted was of another round, so its sender or this node has missed news.</summary>
    bool RoundsDiffer { get; }

    /// <summary>Sends what one turn of a slot calls for: so many exchanges, which may be none.</summary>
    void Send(int exchanges, int now);

    /// <summary>Takes a gossip frame that has passed the <see cref="FramePort"/>.</summary>
    /// <param name="length">Without the tag.</param>
    Verdict Receive(FrameKind kind, byte[] frame, int length, int now);

    /// <summary>This node has shared before its restart, and has no reason to hold back its evidence.</summary>
    void Resume();

    /// <summary>The node's thresholds have changed. Each sum stays the same share of its own.</summary>
    void ChangeTerms(LinkTerms from, LinkTerms to);

    /// <summary>Zeroes the sums. Only evidence sent under the same number counts from now on.</summary>
    void StartRound(int round);
}
