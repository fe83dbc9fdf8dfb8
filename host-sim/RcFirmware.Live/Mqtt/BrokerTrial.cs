using MQTTnet;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Mqtt;

/// <summary>Connects once and leaves, to find out whether a broker's address and login are right.</summary>
internal static class BrokerTrial
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>Null if the broker let us in.</summary>
    public static async Task<string?> FailureAsync(BrokerSettings broker, CancellationToken cancellation)
    {
        MqttClientOptions options = BrokerAccess.Options(broker).Build();
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Timeout);
        try
        {
            await BrokerAccess.ConnectAsync(client, options, deadline.Token);
            await client.DisconnectAsync(cancellationToken: deadline.Token);
            return null;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            return BrokerAccess.Explain(error);
        }
    }
}
