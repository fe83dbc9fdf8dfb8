namespace RcFirmware.Core.Reporting;

/// <summary>
/// Values that the station's thread has copied from the node. The reporter's thread turns them into the JSON of
/// docs/reference/mqtt.md, since that takes a board longer than its socket can hold frames.
/// </summary>
internal interface IReport
{
    /// <summary>The last level of its topic.</summary>
    string TopicName { get; }

    byte[] Payload(Json json);
}
