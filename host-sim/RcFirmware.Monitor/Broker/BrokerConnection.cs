using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using RcFirmware.Core;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Monitor.Broker;

/// <summary>How to reach the broker, and plain words for what can go wrong.</summary>
internal static class BrokerConnection
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>The broker of a settings file, read as a node would, whatever else the file holds or lacks.</summary>
    public static BrokerSettings Settings(SettingsFile file) => file.Text("broker") is { Length: > 0 } address
        ? new BrokerSettings(file, address)
        : throw new InputException("Name the broker: give --broker HOST:PORT, or a settings file that has one.");

    public static string Address(MonitorOptions options) =>
        options.BrokerHost.Contains(':') ? $"[{options.BrokerHost}]:{options.BrokerPort}" : $"{options.BrokerHost}:{options.BrokerPort}";

    public static string TopicFilter(MonitorOptions options) => options.Network is null ? "rcnet/#" : $"rcnet/{Text.TopicLevel(options.Network)}/#";

    /// <summary>Everything but the client's id, which belongs to the history file.</summary>
    public static MqttClientOptionsBuilder Options(MonitorOptions options)
    {
        // Every broker speaks 3.1.1, and its sessions do not expire.
        MqttClientOptionsBuilder builder = new MqttClientOptionsBuilder()
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithTcpServer(options.BrokerHost, options.BrokerPort)
            .WithCleanSession(options.DatabasePath is null)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
            .WithTimeout(Timeout);
        if (options.BrokerUser is not null)
        {
            builder.WithCredentials(options.BrokerUser, options.BrokerPassword);
        }
        else if (options.BrokerPassword is not null)
        {
            throw new InputException("A broker password needs a user name too: give --broker-user.");
        }

        if (options.BrokerTls || options.BrokerCaFile is not null)
        {
            // A private authority publishes no revocation list, and a site may have no internet.
            builder.WithTlsOptions(new MqttClientTlsOptions
            {
                UseTls = true,
                TargetHost = options.BrokerHost,
                RevocationMode = X509RevocationMode.NoCheck,
                TrustChain = options.BrokerCaFile is null ? null : ReadAuthorities(options.BrokerCaFile),
            });
        }

        return builder;
    }

    public static void ThrowIfRefused(MqttClientConnectResult answer)
    {
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            bool login = answer.ResultCode is MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized;
            throw new IOException(login ? "it refused the user name or password" : $"it refused the connection ({answer.ResultCode})");
        }
    }

    public static string Explain(Exception error) => error switch
    {
        AuthenticationException => $"TLS failed; check --broker-ca and the broker's name ({error.Message.TrimEnd('.')})",
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "nothing listens there",
        SocketException { SocketErrorCode: SocketError.HostNotFound } => "its name is unknown",
        OperationCanceledException => "it did not answer",
        { InnerException: { } cause } => Explain(cause),
        IOException or SocketException { SocketErrorCode: not SocketError.ConnectionReset } => error.Message.TrimEnd('.'),
        _ => "it closed the connection; check the port and --broker-tls",
    };

    private static X509Certificate2Collection ReadAuthorities(string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(path);
        }
        catch (CryptographicException error)
        {
            throw new InputException($"{path}: {error.Message}");
        }

        return authorities.Count > 0 ? authorities : throw new InputException($"{path} holds no PEM certificate.");
    }
}
