using System.Text;
using CsCheck;
using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Tests;

public class MessageParserTests
{
    private const string State = """
        {"node":"hall","id":3,"task":"page","quantity":"temperature","reading":21.53,"statistic":1.2,"threshold":7.1,"liveNodes":10,
        "health":"ok","alarm":true,"direction":"up","round":4,"uptimeSeconds":1234,"intervalSeconds":5,"neighbours":[{"id":2,"loss":0.21}],
        "rejected":{"malformed":1,"foreign":2,"forged":3,"replayed":4},"duplicateIds":[7],"otherSettingsIds":[8],"droppedDecisions":9,"later":{"x":[]}}
        """;

    [Fact]
    public void A_state_is_read_and_unknown_fields_are_ignored()
    {
        var message = Assert.IsType<StateMessage>(Parse("rcnet/a%2Fb/100%25/state", State, out _));

        Assert.Equal(("a/b", "100%"), (message.Network, message.Node));
        Assert.Equivalent(
            new NodeState
            {
                Id = 3,
                Task = "page",
                Quantity = "temperature",
                Reading = 21.53,
                Statistic = 1.2,
                Threshold = 7.1,
                LiveNodes = 10,
                Alarm = true,
                Direction = "up",
                Round = 4,
                UptimeSeconds = 1234,
                IntervalSeconds = 5,
                Neighbours = [new(2, 0.21)],
                Rejected = new(1, 2, 3, 4),
                DuplicateIds = [7],
                OtherSettingsIds = [8],
                DroppedDecisions = 9,
            },
            message.State,
            strict: true);
    }

    [Theory]
    [InlineData("state", "")]
    [InlineData("state", "{}")]
    [InlineData("state", "[1]")]
    [InlineData("state", """{"reading":21""")]
    [InlineData("state", """{"reading":"warm"}""")]
    [InlineData("state", """{"reading":1e999}""")]
    [InlineData("state", """{"health":"\ud800"}""")]
    [InlineData("state", """{"reading":1,"neighbours":[3]}""")]
    [InlineData("state", """{"reading":1,"duplicateIds":[1.5]}""")]
    [InlineData("reading", "null")]
    [InlineData("status", "asleep")]
    [InlineData("decision", """{"round":1}""")]
    [InlineData("decision", """{"round":-1,"decision":"change"}""")]
    [InlineData("decision", """{"round":1,"decision":"maybe"}""")]
    public void Malformed_payloads_are_skipped(string kind, string payload)
    {
        Assert.Null(Parse($"rcnet/home/hall/{kind}", payload, out SkipReason reason));
        Assert.Equal(SkipReason.Malformed, reason);
    }

    [Theory]
    [InlineData("rcnet/home/hall/weather")]
    [InlineData("rcnet/home/state")]
    [InlineData("rcnet/home//state")]
    [InlineData("rcnet/home/hall/state/more")]
    public void Unknown_topics_are_skipped(string topic)
    {
        Assert.Null(Parse(topic, State, out SkipReason reason));
        Assert.Equal(SkipReason.Unknown, reason);
    }

    [Fact]
    public void The_size_limit_is_exact()
    {
        Assert.NotNull(Parse("rcnet/home/hall/state", State.PadRight(MessageParser.MaxPayloadBytes), out _));
        Assert.Null(Parse("rcnet/home/hall/state", State.PadRight(MessageParser.MaxPayloadBytes + 1), out SkipReason reason));
        Assert.Equal(SkipReason.Oversized, reason);
    }

    [Fact]
    public void A_decision_outlives_faults_in_its_details()
    {
        var message = Assert.IsType<DecisionMessage>(
            Parse("rcnet/home/hall/decision", """{"round":5,"decision":"h1","first":4,"direction":"\ud800","statistic":"NaN","ageSeconds":-1e300}""", out _));

        Assert.Equal((5, "h1", "4", null, TimeSpan.Zero), (message.Round, message.Decision, message.First, message.Statistic, message.Age));
    }

    [Fact]
    public void Any_damaged_byte_gives_a_state_or_a_malformed_message() =>
        Gen.Select(Gen.Int[0, State.Length - 1], Gen.Byte).Sample(
            (position, value) =>
            {
                byte[] payload = Encoding.UTF8.GetBytes(State);
                payload[position] = value;
                return MessageParser.Parse("rcnet/home/hall/state", new(payload), out SkipReason reason) is StateMessage || reason == SkipReason.Malformed;
            },
            iter: 2000,
            threads: 1);

    private static Message Parse(string topic, string payload, out SkipReason reason) => MessageParser.Parse(topic, new(Encoding.UTF8.GetBytes(payload)), out reason);
}
