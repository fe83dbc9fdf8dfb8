using System.Text;
using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

/// <summary>The board's MQTT connection, against a broker that plays a script one byte at a time.</summary>
public sealed class MqttConnectionTests
{
    private const string Tls = "broker-tls = on";
    private const string Accepted = "20020000";
    private const string Closed = "the broker closed the connection";

    private readonly ScriptedBroker _broker = new();

    [Fact]
    public void It_asks_for_a_clean_session_with_a_retained_will()
    {
        BrokerSession session = Run(Accepted, "broker-user = u\nbroker-password = pw");

        // MQTT 3.1.1, section 3.1: name, level, flags, keep-alive, and then the fields.
        byte[] body =
        [
            .. Field("MQTT"), 4, 0b1110_1110, 0, 30,
            .. Field(session.Topics.ClientId), .. Field("rcnet/default/node-1/status"), .. Field("offline"), .. Field("u"), .. Field("pw"),
        ];
        Assert.Equal([0x10, (byte)body.Length, .. body], _broker.Written);
        Assert.True(session.IsOpen);
    }

    // The lengths are those around the limits in section 2.2.3, and around the end of the writer's buffer.
    [Theory]
    [InlineData(122, "7F")]
    [InlineData(123, "8001")]
    [InlineData(248, "FD01")]
    [InlineData(249, "FE01")]
    [InlineData(16_379, "808001")]
    public void A_payload_of_any_length_is_sent_whole(int length, string encodedLength)
    {
        Run(Accepted);
        _broker.Written.Clear();
        byte[] payload = [.. Enumerable.Range(0, length).Select(i => (byte)i)];

        int id = _broker.Connection.Publish("t", payload, confirmed: true, retained: true);

        Assert.Equal([0x33, .. Convert.FromHexString(encodedLength), .. Field("t"), 0, (byte)id, .. payload], _broker.Written);
    }

    [Fact]
    public void Ids_wrap_without_reaching_zero()
    {
        Run(Accepted);

        int[] ids = [.. Enumerable.Range(0, 70_000).Select(_ => _broker.Connection.Publish("t", [], true, false))];

        Assert.Equal((1, 65_535), (ids.Min(), ids.Max()));
    }

    [Fact]
    public void A_huge_message_is_skipped_without_being_held()
    {
        string huge = "30C0843D" + Convert.ToHexString(Field("t")) + new string('0', 2 * (1_000_000 - 3));

        BrokerSession session = Run(Accepted + huge + "40021234");

        Assert.Equal((0x1234, Closed), (session.ConfirmedId, session.Failure));
        Assert.InRange(_broker.LargestBuffer, 1, 100);
    }

    [Theory]
    [InlineData("9003000100" + "9003000200", null)]
    [InlineData("9003000100" + "9003000280", "rcnet-gossip/default/1")]
    [InlineData("9003000980", null)]
    public void A_refused_subscription_is_named_and_the_connection_goes_on(string answers, string? topic)
    {
        BrokerSession session = Run(Accepted + answers + "40021234", "link = mqtt");

        Assert.Equal((topic, 0x1234), (session.RefusedTopic, session.ConfirmedId));
    }

    [Theory]
    [InlineData("", Closed)]
    [InlineData("2002", Closed)]
    [InlineData("20020001", "MQTT 3.1.1")]
    [InlineData("20020003", "unavailable")]
    [InlineData("20020005", "the user or the password")]
    [InlineData("485454502F312E31", "does not speak MQTT")]
    [InlineData(Accepted + "30FFFFFFFF01", "does not speak MQTT")]
    [InlineData(Accepted + "3003000574", "does not speak MQTT")]
    [InlineData(Accepted + "4000", "does not speak MQTT")]
    public void A_bad_answer_is_named(string answer, string cause) =>
        Assert.Contains(cause, Run(answer).Failure, StringComparison.Ordinal);

    [Theory]
    [InlineData(Reach.UnknownName, "name was not found")]
    [InlineData(Reach.Refused, "Mosquitto 2 needs")]
    [InlineData(Reach.Unreachable, "address does not answer")]
    public void A_broker_out_of_reach_is_named(Reach reach, string cause)
    {
        _broker.Reach = reach;

        Assert.Contains(cause, Run(Accepted).Failure, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true, true, "connect, probe, close, connect, handshake", Closed)]
    [InlineData(true, false, "connect, probe, close", "open but silent")]
    [InlineData(false, true, "connect", "clock is not set")]
    public void A_handshake_is_risked_only_with_a_server_that_answers(bool hasClock, bool answers, string steps, string cause)
    {
        (_broker.IsClockSet, _broker.IsAlive) = (hasClock, answers);

        Assert.Contains(cause, Run(Accepted, Tls).Failure, StringComparison.Ordinal);
        Assert.Equal(steps, string.Join(", ", _broker.Steps));
    }

    [Fact]
    public void Running_out_of_memory_is_not_blamed_on_the_certificate()
    {
        _broker.HandshakeError = new InsufficientMemoryException();

        Assert.Equal("the board is out of memory", Run(Accepted, Tls).Failure);
    }

    private static byte[] Field(string text) => [0, (byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

    private BrokerSession Run(string hex, string lines = "")
    {
        _broker.Script = new Queue<byte>(Convert.FromHexString(hex));
        var settings = new StationSettings(BoardFile.Parse("broker = broker.test\n" + lines));
        _broker.Settings = settings.Broker;
        new Station(settings, _broker, _broker, _broker, null, 1).Reporter.Poll(0);
        return _broker.Session;
    }

    private sealed class ScriptedBroker : IBrokerSocket, IBrokerClient, ISensor, IFrameLink
    {
        public BrokerSettings Settings;
        public BrokerSession Session;
        public MqttConnection Connection;
        public Queue<byte> Script;
        public Reach Reach = Reach.Connected;
        public bool IsAlive = true;
        public Exception HandshakeError;
        public int LargestBuffer;

        public bool IsClockSet { get; set; } = true;

        public List<byte> Written { get; } = [];

        public List<string> Steps { get; } = [];

        public void Open(BrokerSession session)
        {
            (Session, Connection) = (session, new MqttConnection(Settings, session, this));
            Connection.Run();
        }

        public Reach Connect()
        {
            Steps.Add("connect");
            return Reach;
        }

        public void Secure() => Steps.Add(HandshakeError is null ? "handshake" : throw HandshakeError);

        public bool Answers(int timeoutMs)
        {
            Steps.Add("probe");
            return IsAlive;
        }

        public int Read(byte[] buffer, int offset, int count)
        {
            LargestBuffer = Math.Max(LargestBuffer, buffer.Length);
            return Script.TryDequeue(out buffer[offset]) ? 1 : 0;
        }

        public void Write(byte[] buffer, int count) => Written.AddRange(buffer[..count]);

        void IBrokerSocket.Close() => Steps.Add("close");

        void IBrokerClient.Close()
        {
        }

        public int Publish(string topic, byte[] payload, bool confirmed, bool retained) => 1;

        public double Read() => double.NaN;

        public void Send(long address, byte[] frame, int length)
        {
        }
    }
}
