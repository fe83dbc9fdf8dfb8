namespace RcFirmware.Core.Membership;

/// <summary>Keeps something for each neighbour, by its <see cref="Link.Place"/>.</summary>
internal interface ILinkListener
{
    /// <summary>A link has begun a new life. What was kept for its place belongs to the old one.</summary>
    void Opened(Link link);
}
