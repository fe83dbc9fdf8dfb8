using System.Net;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;

namespace RcFirmware.Monitor;

internal enum NoticeFormat
{
    Json,

    /// <summary>The message as the body and the rest in headers, as ntfy takes it.</summary>
    Text,
    Slack,
    Discord,
    Gotify,
}

/// <param name="Goal">Null for that of the settings in force, if they have one.</param>
internal sealed record LearningOptions(TimeSpan FalseAlarmEvery, Goal? Goal)
{
    /// <summary>How often to see whether a review is due.</summary>
    public TimeSpan CheckEvery { get; init; } = TimeSpan.FromSeconds(2);
}

/// <summary>Where a monitor listens, and what it keeps.</summary>
internal sealed record MonitorOptions
{
    /// <summary>Null if it is that of <see cref="Boards"/>, which could not be read at the start.</summary>
    public required BrokerSettings? Broker { get; init; }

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

    /// <summary>The webhook that is told of alarms and problems, until other targets are set.</summary>
    public Uri? Notify { get; init; }

    /// <summary>With null, the form of <see cref="Notify"/> decides.</summary>
    public NoticeFormat? NotifyFormat { get; init; }

    /// <inheritdoc cref="NoticeTargets.Heartbeat"/>
    public Uri? Heartbeat { get; init; }

    /// <summary>
    /// When given, the page can survey, calibrate and apply. Otherwise the monitor publishes nothing.
    /// </summary>
    public BoardSite? Boards { get; init; }

    /// <summary>Needed with <see cref="Boards"/>.</summary>
    public ICalibrator? Calibrator { get; init; }

    /// <summary>Whether the folder's revision has just been made, and is to be sent to the boards.</summary>
    public bool HasNewSettings { get; init; }

    /// <summary>When given with <see cref="Boards"/>, the monitor keeps calibrating by itself.</summary>
    public LearningOptions? Learning { get; init; }

    /// <summary>Whether the program that hosts the monitor serves a setup page, for this page to lead to.</summary>
    public bool HasSetupPage { get; init; }

    /// <summary>When given, the page shows the demo's buttons.</summary>
    public IDemoControls? Demo { get; init; }

    /// <summary>Hears each event on the thread that caused it, so it must not block.</summary>
    public Action<MonitorEvent>? Observer { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The members hold secrets, which a record would print.</summary>
    public override string ToString() => nameof(MonitorOptions);
}
