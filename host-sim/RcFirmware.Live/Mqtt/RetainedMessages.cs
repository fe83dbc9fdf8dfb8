using System.Buffers;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;
using RcFirmware.Desktop.Files;

namespace RcFirmware.Live.Mqtt;

/// <summary>
/// The file in which an embedded broker's retained messages outlast it, such as the settings for a board that is away.
/// </summary>
/// <param name="warn">Hears why the file could not be used. The broker works without it.</param>
internal sealed class RetainedMessages(string path, Action<string> warn)
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public List<MqttApplicationMessage> Load()
    {
        try
        {
            Contents? saved =
                File.Exists(path) ? JsonSerializer.Deserialize<Contents>(File.ReadAllBytes(path), Json) : null;
            return saved?.Format == Format ? [.. saved.Messages.Select(message => message.ToMqtt())] : [];
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            warn($"The broker starts without the retained messages in {path}: {error.Message}");
            return [];
        }
    }

    public void Save(IEnumerable<MqttApplicationMessage> messages)
    {
        string text = JsonSerializer.Serialize(new Contents(Format, [.. messages.Select(Message.Of)]), Json);
        try
        {
            SafeWriter.Write([new OutputFile(path, text) { HoldsSecret = true, KeepsCopy = false }]);
        }
        catch (IOException error)
        {
            warn(error.Message);
        }
    }

    private sealed record Contents(int Format, Message[] Messages);

    private sealed record Message(string Topic, byte[] Payload, MqttQualityOfServiceLevel Quality)
    {
        public static Message Of(MqttApplicationMessage message) =>
            new(message.Topic, message.Payload.ToArray(), message.QualityOfServiceLevel);

        public MqttApplicationMessage ToMqtt() =>
            new() { Topic = Topic, PayloadSegment = Payload, QualityOfServiceLevel = Quality, Retain = true };
    }
}
