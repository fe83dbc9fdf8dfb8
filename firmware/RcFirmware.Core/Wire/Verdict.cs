namespace RcFirmware.Core.Wire;

/// <summary>What a node made of a frame. Only an accepted one changes what the node believes.</summary>
public enum Verdict
{
    Accepted,

    /// <summary>Meant for another node, or this node's own broadcast come back.</summary>
    Overheard,

    /// <summary>Of the wrong length or shape.</summary>
    Malformed,

    /// <summary>From another network, or another version of the protocol.</summary>
    Foreign,

    /// <summary>Not signed with the network key.</summary>
    Forged,

    /// <summary>Seen before, overtaken by a newer one, or from a link that has ended.</summary>
    Replayed,

    /// <summary>From a sender that has yet to prove it is alive. It may be a new neighbour, or a replay.</summary>
    Unproven,
}
