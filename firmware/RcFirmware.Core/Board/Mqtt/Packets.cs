using RcFirmware.Core.Updates;

namespace RcFirmware.Core.Board.Mqtt;

/// <summary>The first byte of each MQTT packet that a board uses, and the longest that it takes.</summary>
internal static class Packets
{
    public const int Connect = 0x10;
    public const int ConnectAnswer = 0x20;
    public const int Publish = 0x30;
    public const int PublishAnswer = 0x40;
    public const int Subscribe = 0x82;
    public const int SubscribeAnswer = 0x90;
    public const int PingAnswer = 0xD0;

    // The flags of Publish.
    public const int Retained = 0x01;
    public const int Confirmed = 0x02;
    public const int Duplicate = 0x08;

    // Anyone who may publish could otherwise exhaust a board's heap. Settings sent over the air are the longest.
    public const int MaxTopicBytes = 512;
    public const int MaxPayloadBytes = SettingsMessage.MaxBytes;
    public const int MaxMessageBytes = 2 + MaxTopicBytes + MaxPayloadBytes;
}
