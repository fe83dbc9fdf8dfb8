using System.Net;
using System.Net.Sockets;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Mqtt;

namespace RcFirmware.Cli.Commands.Serve;

/// <param name="EndPoint">Null for MQTT's usual port on loopback, or a free one if that is taken.</param>
internal sealed record BrokerPlan(IPEndPoint? EndPoint, BrokerLogin? Login)
{
    /// <summary>The built-in broker that a site needs. Null if it names another.</summary>
    /// <param name="running">The address of the one that runs now, if any.</param>
    public static BrokerPlan? For(FlagValues flags, BoardsFolder boards, string? running)
    {
        SettingsFile given = ServeFlags.Connection(flags);
        if (flags[ServeFlags.Listen] is { } listen)
        {
            // Boards are given a login when they are flashed, so it need not be typed twice.
            SiteState? flashed = boards.IsBridged ? null : boards.State;
            return new(TextFlag.EndPoint(ServeFlags.Listen, listen), LoginIn(given) ?? LoginIn(flashed?.Connection));
        }

        bool boardsNameAnother = boards.Problem is not null || (boards.Broker is { } named && named != running);
        return given.Text("broker") is not null || boardsNameAnother ? null : new(null, LoginIn(given));
    }

    private static BrokerLogin? LoginIn(SettingsFile? settings) =>
        (settings?.Text("broker-user"), settings?.Text("broker-password")) switch
        {
            (null, null) => null,
            ({ Length: > 0 } user, { Length: > 0 } password) => new(user, password),
            _ => throw new InputException("The built-in broker's login needs --broker-user and --broker-password."),
        };
}

/// <summary>The embedded broker of a site, whose retained messages are kept in the data folder.</summary>
internal sealed class BuiltInBroker : IAsyncDisposable
{
    public const int UsualPort = 1883;

    // Seldom, to spare a memory card. They are also saved when the broker stops.
    private static readonly TimeSpan SaveEvery = TimeSpan.FromMinutes(15);

    private readonly RetainedMessages _retained;
    private readonly PeriodicTimer _saveTimer = new(SaveEvery);
    private readonly Task _saving;

    private BuiltInBroker(EmbeddedBroker server, BrokerLogin? login, RetainedMessages retained)
    {
        (Server, Login, _retained) = (server, login, retained);
        _saving = KeepSavingAsync();
    }

    public EmbeddedBroker Server { get; }

    public BrokerLogin? Login { get; }

    /// <summary>Whether the usual port was wanted, and another program has it.</summary>
    public bool UsualPortIsTaken { get; private init; }

    /// <summary>It holds decisions back until it is told that the monitor listens.</summary>
    public static async Task<BuiltInBroker> StartAsync(BrokerPlan plan, DataFolder data, Action<string> log)
    {
        var retained = new RetainedMessages(data.PathOf(DataFolder.RetainedFile), log);
        IPEndPoint wanted = plan.EndPoint ?? new(IPAddress.Loopback, UsualPort);
        try
        {
            return new(await ListenAsync(wanted), plan.Login, retained);
        }
        catch (SocketException) when (plan.EndPoint is null)
        {
            return new(await ListenAsync(new(IPAddress.Loopback, 0)), plan.Login, retained) { UsualPortIsTaken = true };
        }
        catch (SocketException error)
        {
            throw new InputException($"The built-in broker cannot listen at {wanted}: {error.Message.TrimEnd('.')}. "
                + $"Choose another port with {ServeFlags.Listen}, or name your own broker with --broker.");
        }

        async Task<EmbeddedBroker> ListenAsync(IPEndPoint endPoint)
        {
            var server = new EmbeddedBroker(endPoint, plan.Login) { Log = log };
            server.HoldDecisions();
            await server.ListenAsync(retained);
            return server;
        }
    }

    public bool Follows(BrokerPlan? plan) =>
        plan is not null
        && plan.Login == Login
        && (plan.EndPoint?.Address ?? IPAddress.Loopback).Equals(Server.EndPoint.Address)
        && (plan.EndPoint is null or { Port: 0 } || plan.EndPoint.Port == Server.EndPoint.Port);

    /// <summary>The flags by which the monitor and the bridge reach it.</summary>
    public FlagValues Reach(FlagValues flags) => flags.Has("--broker-tls") || flags.Has("--broker-ca")
        ? throw new InputException("The built-in broker has no TLS. Name a broker that has, with --broker.")
        : flags.With("--broker", Server.Address)
            .WithDefault("--broker-user", Login?.User)
            .WithDefault("--broker-password", Login?.Password);

    public async ValueTask DisposeAsync()
    {
        _saveTimer.Dispose();
        await _saving;
        await Server.SaveAsync(_retained);
        await Server.DisposeAsync();
    }

    private async Task KeepSavingAsync()
    {
        while (await _saveTimer.WaitForNextTickAsync())
        {
            await Server.SaveAsync(_retained);
        }
    }
}
