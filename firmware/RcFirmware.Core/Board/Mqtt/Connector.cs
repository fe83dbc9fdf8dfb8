using System;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>
/// Connects to the broker, and names the cause of a failure. A board's TLS handshake stops every
/// thread and has no timeout, so it is risked only with a server that has just shown that it answers.
/// </summary>
internal static class Connector
{
    private const int ProbeTimeoutMs = 10_000;

    /// <summary>Null once the socket is ready for MQTT, or else why it is not.</summary>
    public static string? Open(IBrokerSocket socket, bool tls)
    {
        if (!tls)
        {
            return Connect(socket);
        }

        return Connect(socket) ?? Probe(socket) ?? Connect(socket) ?? Secure(socket);
    }

    private static string? Connect(IBrokerSocket socket) => socket.Connect() switch
    {
        Reach.Connected => null,
        Reach.UnknownName => "the broker's name was not found",
        Reach.Refused => "nothing listens on the broker's port (Mosquitto 2 needs 'listener 1883' in its settings)",
        _ => "the broker's address does not answer",
    };

    // Sends a TLS record with an empty ClientHello. A live server answers with an alert, or hangs up.
    private static string? Probe(IBrokerSocket socket)
    {
        if (!socket.IsClockSet)
        {
            return "the clock is not set yet, so the broker's certificate cannot be checked";
        }

        byte[] emptyHello = [0x16, 0x03, 0x01, 0x00, 0x04, 0x01, 0x00, 0x00, 0x00];
        socket.Write(emptyHello, emptyHello.Length);
        bool answers = socket.Answers(ProbeTimeoutMs);
        socket.Close();
        return answers ? null : "the broker's port is open but silent, so TLS was not tried";
    }

    private static string? Secure(IBrokerSocket socket)
    {
        try
        {
            socket.Secure();
            return null;
        }
        catch (OutOfMemoryException)
        {
            throw;
        }
        catch (Exception)
        {
            return "the TLS handshake failed: check broker-ca, the name in the certificate, and the port";
        }
    }
}
