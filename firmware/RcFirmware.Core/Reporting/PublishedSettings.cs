namespace RcFirmware.Core.Reporting;

/// <summary>What came on the node's settings topic, as yet unchecked.</summary>
internal sealed class PublishedSettings(byte[] message, bool retained)
{
    public readonly byte[] Message = message;

    /// <summary>
    /// The broker only repeats it, as it does at every connection. Otherwise someone has just sent it.
    /// </summary>
    public readonly bool Retained = retained;
}
