namespace RcFirmware.Core.Reporting;

/// <summary>
/// An MQTT client with no policy of its own. The <see cref="Reporter"/> calls it from one thread,
/// and takes any exception as the end of the connection.
/// </summary>
public interface IBrokerClient
{
    /// <summary>
    /// Starts to connect and subscribe as the session says, on a new client with a clean session, and
    /// returns at once: the work itself may never end. Tell this session, and no later one, what happens.
    /// </summary>
    void Open(BrokerSession session);

    /// <summary>Queues a message without waiting for the network.</summary>
    /// <param name="confirmed">QoS 1, where otherwise it is QoS 0.</param>
    /// <returns>
    /// If confirmed, the number, above 0, that will be given to <see cref="BrokerSession.Acknowledged"/>.
    /// </returns>
    int Publish(string topic, byte[] payload, bool confirmed, bool retained);

    /// <summary>
    /// Ends the connection, or the attempt at one, and frees its client. It follows every
    /// <see cref="Open"/> once, and may take a few seconds. It sends no DISCONNECT, so the will is published.
    /// </summary>
    void Close();
}
