using System;
using System.Collections;
using System.Security.Cryptography.X509Certificates;
using nanoFramework.M2Mqtt.Messages;

namespace nanoFramework.M2Mqtt.Messages
{
    public enum MqttQoSLevel { AtMostOnce, AtLeastOnce }

    public enum MqttReasonCode { Success }

    public class MqttMsgPublishEventArgs : EventArgs
    {
        public extern string Topic { get; }
        public extern byte[] Message { get; }
    }

    public class MqttMsgPublishedEventArgs : EventArgs
    {
        public extern ushort MessageId { get; }
        public extern bool IsPublished { get; }
    }
}

namespace nanoFramework.M2Mqtt
{
    public enum MqttSslProtocols { None, TLSv1_2 }

    public interface IMqttClient
    {
        delegate void MqttMsgPublishEventHandler(object sender, MqttMsgPublishEventArgs e);
        delegate void MqttMsgPublishedEventHandler(object sender, MqttMsgPublishedEventArgs e);
        delegate void ConnectionClosedEventHandler(object sender, EventArgs e);
    }

    public class MqttClient
    {
        public extern MqttClient(string brokerHostName, int brokerPort, bool secure, X509Certificate caCert, X509Certificate clientCert, MqttSslProtocols sslProtocol);

        public extern event IMqttClient.MqttMsgPublishEventHandler MqttMsgPublishReceived;
        public extern event IMqttClient.MqttMsgPublishedEventHandler MqttMsgPublished;
        public extern event IMqttClient.ConnectionClosedEventHandler ConnectionClosed;

        public extern MqttReasonCode Connect(
            string clientId, string username, string password, bool willRetain, MqttQoSLevel willQosLevel, bool willFlag,
            string willTopic, string willMessage, bool cleanSession, ushort keepAlivePeriod);

        public extern ushort Subscribe(string[] topics, MqttQoSLevel[] qosLevels);
        public extern ushort Publish(string topic, byte[] message, string contentType, ArrayList userProperties, MqttQoSLevel qosLevel, bool retain);
        public extern void Dispose();
    }
}
