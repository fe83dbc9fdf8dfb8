using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using MQTTnet.Protocol;
using MQTTnet.Server;
using RcFirmware.Core;

namespace RcFirmware.Live.Mqtt;

/// <summary>The one account that an embedded broker lets in.</summary>
internal sealed record BrokerLogin(string User, string Password)
{
    public bool Matches(string? user, string? password) =>
        user == User && CryptographicOperations.FixedTimeEquals(Hash(password ?? ""), Hash(Password));

    public override string ToString() => User;

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}

/// <summary>An MQTT broker in this process. It has no TLS, and its sessions last until it stops.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private const long QuietAfterRefusalMs = 10_000;

    private readonly MqttServerOptions _options;
    private readonly MqttServer _server;
    private readonly BrokerLogin? _login;
    private volatile TaskCompletionSource? _holding;
    private long _quietUntilMs;

    /// <param name="endPoint">Port 0 picks a free one.</param>
    /// <param name="login">Null lets anyone in, which is allowed on loopback alone.</param>
    public EmbeddedBroker(IPEndPoint endPoint, BrokerLogin? login)
    {
        if (login is null && !IPAddress.IsLoopback(endPoint.Address))
        {
            throw new InputException($"A broker at {endPoint} lets other machines in, so it needs a login. "
                + "Give --broker-user and --broker-password.");
        }

        if (endPoint.AddressFamily != AddressFamily.InterNetwork)
        {
            throw new InputException($"The broker cannot listen at {endPoint}: nodes reach a broker by IPv4.");
        }

        _login = login;
        _options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(endPoint.Port)
            .WithDefaultEndpointBoundIPAddress(endPoint.Address)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .WithConnectionBacklog(256)
            .WithPersistentSessions()
            .WithMaxPendingMessagesPerClient(10_000)
            .Build();
        _server = new MqttServerFactory().CreateMqttServer(_options, [new ClientNamingListener()]);
        _server.ValidatingConnectionAsync += AdmitAsync;
        _server.InterceptingPublishAsync += DelayIfHeldAsync;
    }

    /// <summary>Hears of refused logins, though not of each one, since clients try again for ever.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>With the port that it was given, once it has started.</summary>
    public IPEndPoint EndPoint =>
        new(_options.DefaultEndpointOptions.BoundInterNetworkAddress, _options.DefaultEndpointOptions.Port);

    /// <summary>Where this machine reaches it, as the <c>broker</c> key takes it.</summary>
    public string Address =>
        EndPoint.Address.Equals(IPAddress.Any) ? $"{IPAddress.Loopback}:{EndPoint.Port}" : EndPoint.ToString();

    /// <summary>Starts one on a free loopback port, with no login.</summary>
    public static async Task<EmbeddedBroker> StartAsync()
    {
        var broker = new EmbeddedBroker(new IPEndPoint(IPAddress.Loopback, 0), login: null);
        await broker.ListenAsync();
        return broker;
    }

    /// <param name="retained">Where retained messages were saved, if they were.</param>
    /// <exception cref="SocketException">The port is taken, or the address is not this machine's.</exception>
    public Task ListenAsync(RetainedMessages? retained = null)
    {
        _server.LoadingRetainedMessageAsync += loading =>
        {
            loading.LoadedRetainedMessages = retained?.Load() ?? [];
            return Task.CompletedTask;
        };
        return _server.StartAsync();
    }

    public async Task SaveAsync(RetainedMessages retained) => retained.Save(await _server.GetRetainedMessagesAsync());

    /// <summary>
    /// Leaves nodes' decisions unacknowledged until <see cref="ReleaseDecisions"/>. A node forgets a decision once the
    /// broker has it, so one that came while no monitor listened would be lost.
    /// </summary>
    public void HoldDecisions() => _holding ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void ReleaseDecisions() => Interlocked.Exchange(ref _holding, null)?.SetResult();

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }

    private Task AdmitAsync(ValidatingConnectionEventArgs client)
    {
        if (_login?.Matches(client.UserName, client.Password) == false)
        {
            client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            if (Environment.TickCount64 >= _quietUntilMs)
            {
                _quietUntilMs = Environment.TickCount64 + QuietAfterRefusalMs;
                Log?.Invoke($"The built-in broker refused a wrong login from {client.RemoteEndPoint}.");
            }
        }

        return Task.CompletedTask;
    }

    private Task DelayIfHeldAsync(InterceptingPublishEventArgs publish) =>
        _holding is { } holding && publish.ApplicationMessage.Topic?.Split('/') is ["rcnet", _, _, "decision"]
            ? holding.Task.WaitAsync(publish.CancellationToken)
            : Task.CompletedTask;
}
