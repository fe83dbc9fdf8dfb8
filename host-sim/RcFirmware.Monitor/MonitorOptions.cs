using System.Net;

namespace RcFirmware.Monitor;

/// <summary>Where a monitor listens, and what it keeps.</summary>
public sealed class MonitorOptions
{
    public required string BrokerHost { get; init; }

    public int BrokerPort { get; init; } = 1883;

    public string? BrokerUser { get; init; }

    public string? BrokerPassword { get; init; }

    public bool BrokerTls { get; init; }

    /// <summary>A PEM file of the authorities to trust in place of the system's. It implies TLS.</summary>
    public string? BrokerCaFile { get; init; }

    /// <summary>The one network to watch, or null for all on the broker.</summary>
    public string? Network { get; init; }

    /// <summary>The SQLite file. With null, history is temporary and the broker keeps no session.</summary>
    public string? DatabasePath { get; init; }

    /// <summary>How long readings are kept. Decisions are kept for ever.</summary>
    public TimeSpan KeepReadings { get; init; } = TimeSpan.FromDays(30);

    /// <summary>Any address but loopback needs an <see cref="AccessToken"/>.</summary>
    public IPAddress HttpAddress { get; init; } = IPAddress.Loopback;

    /// <summary>0 picks a free port.</summary>
    public int HttpPort { get; init; }

    public string? AccessToken { get; init; }

    /// <summary>When given, the page shows the demo's buttons.</summary>
    public IDemoControls? Demo { get; init; }

    /// <summary>Hears each event on the thread that caused it, so it must not block.</summary>
    internal Action<MonitorEvent>? Observer { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;
}
