using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;

namespace RcFirmware.Live.Mqtt;

/// <summary>How to reach a broker, and plain words for what can go wrong.</summary>
internal static class BrokerAccess
{
    // With MQTTnet's 8 KB the kernel drops segments in a burst, and TCP's backoff can stall the connection.
    private const int SocketBufferBytes = 1 << 20;

    public static string Address(BrokerSettings broker) => $"{broker.Host}:{broker.Port}";

    public static MqttClientOptionsBuilder Options(BrokerSettings broker)
    {
        // Every broker speaks 3.1.1, as the boards do.
        MqttClientOptionsBuilder builder = new MqttClientOptionsBuilder().WithProtocolVersion(MqttProtocolVersion.V311)
            .WithTcpServer(broker.Host, broker.Port)
            .WithTcpServer(tcp => tcp.BufferSize = SocketBufferBytes);
        if (broker.User is not null)
        {
            builder.WithCredentials(broker.User, broker.Password);
        }

        // A private authority publishes no revocation list, and a site may have no internet.
        return !broker.Tls ? builder : builder.WithTlsOptions(new MqttClientTlsOptions
        {
            UseTls = true,
            TargetHost = broker.Host,
            RevocationMode = X509RevocationMode.NoCheck,
            TrustChain = broker.CaFile is null ? null : ReadAuthorities(broker.CaFile),
        });
    }

    /// <summary>Connects, or throws something that <see cref="Explain"/> can put into words.</summary>
    public static async Task<MqttClientConnectResult> ConnectAsync(
        IMqttClient client, MqttClientOptions options, CancellationToken cancellation)
    {
        // With TLS 1.3, a broker that lacks our certificate may only close the connection, and say nothing.
        bool askedForCertificate = false;
        options.ChannelOptions.TlsOptions.CertificateSelectionHandler = request =>
        {
            askedForCertificate |= request.RemoveCertificate is not null;
            return null;
        };

        MqttClientConnectResult answer;
        try
        {
            answer = await client.ConnectAsync(options, cancellation);
        }
        catch (Exception error) when (askedForCertificate && EndedByBroker(error))
        {
            throw new IOException("it wants a client certificate, which rcnet cannot give; "
                + "use a listener that takes a password (require_certificate false)");
        }

        return answer.ResultCode switch
        {
            MqttClientConnectResultCode.Success => answer,
            MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
                throw new IOException("it refused the user name or password"),
            _ => throw new IOException($"it refused the connection ({answer.ResultCode})"),
        };
    }

    public static string Explain(Exception error) => error switch
    {
        AuthenticationException =>
            $"TLS failed; check --broker-ca and the broker's name ({error.Message.TrimEnd('.')})",
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
            "nothing listens there (Mosquitto 2 hears other machines only with 'listener 1883' in its settings)",
        SocketException { SocketErrorCode: SocketError.HostNotFound } => "its name is unknown",
        OperationCanceledException => "it did not answer",
        { InnerException: { } cause } => Explain(cause),
        IOException or SocketException { SocketErrorCode: not SocketError.ConnectionReset } =>
            error.Message.TrimEnd('.'),
        _ => "it closed the connection; check the port and --broker-tls",
    };

    /// <summary>The certificates in a PEM file, and no private key beside them.</summary>
    public static X509Certificate2Collection ReadAuthorities(string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPem(TextFile.ReadAllText(path));
        }
        catch (CryptographicException error)
        {
            throw new InputException($"{path}: {error.Message}");
        }

        return authorities.Count > 0 ? authorities : throw new InputException($"{path} holds no PEM certificate.");
    }

    // This side's distrust of the broker's certificate has no deeper cause, as an alert from the broker has.
    private static bool EndedByBroker(Exception error) =>
        error.GetBaseException() is not (AuthenticationException or OperationCanceledException);
}
