using System;
using System.Security.Cryptography.X509Certificates;
using System.Threading;
using nanoFramework.M2Mqtt;
using nanoFramework.M2Mqtt.Messages;
using RcFirmware.Core;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Esp32;

/// <summary>M2Mqtt looks its host up once and cleans up badly, so each attempt has a new client, and a thread to hang in.</summary>
internal sealed class M2MqttClient(BrokerSettings settings, byte[]? authorityPem) : IBrokerClient
{
    private readonly X509Certificate? _authority = authorityPem is null ? null : Parse(authorityPem);
    private MqttClient? _client;
    private Thread? _connecting;

    public void Open(BrokerSession session)
    {
        _connecting = new Thread(() =>
        {
            try
            {
                Connect(session);
            }
            catch (Exception error)
            {
                session.Failed(error.Message);
            }
        });
        _connecting.Start();
    }

    public int Publish(string topic, byte[] payload, bool confirmed, bool retained) =>
        _client!.Publish(topic, payload, null, null, confirmed ? MqttQoSLevel.AtLeastOnce : MqttQoSLevel.AtMostOnce, retained);

    public void Close()
    {
        try
        {
            if (_connecting is { IsAlive: true })
            {
                _connecting.Abort();
            }
        }
        finally
        {
            // Abort throws if the thread has just ended, and a client left open would keep its socket and threads.
            MqttClient? client = _client;
            _client = null;
            client?.Dispose();
        }
    }

    private static X509Certificate Parse(byte[] pem)
    {
        // The native parser needs PEM text to end in a zero.
        byte[] terminated = new byte[pem.Length + 1];
        Array.Copy(pem, terminated, pem.Length);
        try
        {
            return new X509Certificate(terminated);
        }
        catch (Exception)
        {
            throw new InputException(BoardSettings.FlashAuthorityFile + " holds no certificate that this board can read.");
        }
    }

    private void Connect(BrokerSession session)
    {
        var client = new MqttClient(settings.Host, settings.Port, settings.Tls, _authority, null, settings.Tls ? MqttSslProtocols.TLSv1_2 : MqttSslProtocols.None);
        _client = client;
        client.ConnectionClosed += (_, _) => session.Failed("the connection was closed");
        client.MqttMsgPublishReceived += (_, message) => session.Received(message.Topic, message.Message);
        client.MqttMsgPublished += (_, message) =>
        {
            if (message.IsPublished)
            {
                session.Acknowledged(message.MessageId);
            }
        };

        Topics topics = session.Topics;
        MqttReasonCode answer = client.Connect(
            topics.ClientId, settings.User, settings.Password, willRetain: true, MqttQoSLevel.AtLeastOnce, willFlag: true,
            topics.Status, BrokerSession.Will, cleanSession: true, BrokerSession.KeepAliveSeconds);
        if (answer != MqttReasonCode.Success)
        {
            session.Failed("the broker refused, with code " + ((int)answer).ToString());
            return;
        }

        if (topics.Subscriptions.Length > 0)
        {
            client.Subscribe(topics.Subscriptions, new MqttQoSLevel[topics.Subscriptions.Length]);
        }

        session.Opened();
    }
}
