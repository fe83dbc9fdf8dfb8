using RcFirmware.Core.Board.Mqtt;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

/// <summary>The standard image's filter, read as M2Mqtt reads its channel, against a broker that plays a script.</summary>
public sealed class PacketFilterTests
{
    private const string Accepted = "20020000";
    private const string Closed = "the broker closed the connection";

    private readonly ScriptedSocket _socket = new();

    [Theory]
    [InlineData(3, "03")]
    [InlineData(127, "7F")]
    [InlineData(128, "8001")]
    [InlineData(2562, "8214")]
    public void Packets_that_fit_reach_the_library_unchanged(int length, string encodedLength)
    {
        string[] packets = [Accepted, "D000", "31" + encodedLength + "000174" + new string('A', 2 * (length - 3)), "40020007"];

        Assert.Equal(packets, ReadAll(Open(string.Concat(packets))));
        Assert.Equal((7, Closed), (_socket.Session.ConfirmedId, _socket.Session.Failure));
    }

    [Fact]
    public void A_huge_message_never_reaches_the_library_and_the_connection_goes_on()
    {
        string huge = "31C0B802" + "000174" + new string('0', 2 * (40_000 - 3));

        Assert.Equal([Accepted, "40021234"], ReadAll(Open(Accepted + huge + huge + "40021234")));
        Assert.InRange(_socket.LargestBuffer, 1, 100);
    }

    [Theory]
    [InlineData("", Closed)]
    [InlineData("2002", Closed)]
    [InlineData("20020005", "the user or the password")]
    [InlineData("485454502F312E31", "does not speak MQTT")]
    [InlineData("20FFFF7F", "does not speak MQTT")]
    [InlineData(Accepted + "90FFFF7F", "does not speak MQTT")]
    [InlineData(Accepted + "3003000574", "does not speak MQTT")]
    [InlineData(Accepted + "3000", "does not speak MQTT")]
    [InlineData(Accepted + "4000", "does not speak MQTT")]
    [InlineData(Accepted + Accepted, "does not speak MQTT")]
    public void A_bad_answer_is_named_whatever_the_library_says_afterwards(string answer, string cause)
    {
        ReadAll(Open(answer));
        _socket.Session.Failed(PacketFilter.ConnectionLost);

        Assert.Contains(cause, _socket.Session.Failure, StringComparison.Ordinal);
    }

    [Fact]
    public void A_body_that_the_library_could_not_allocate_is_not_read_as_packets()
    {
        PacketFilter filter = Open(Accepted + "300700017440020001");
        Read(filter);
        byte[] one = new byte[1];

        int[] counts = [filter.Receive(one), filter.Receive(one), filter.Receive(one), filter.Receive(one)];

        Assert.Equal([1, 1, 0, 0], counts);
        Assert.Equal("the board is out of memory", _socket.Session.Failure);
    }

    [Fact]
    public void Only_a_message_is_waited_for()
    {
        PacketFilter filter = Open(Accepted + "3003000174" + "40020001");

        Assert.Equal([false, true, false], Enumerable.Range(0, 3).Select(_ => Read(filter) is not null && filter.HasPassedMessage));
    }

    [Fact]
    public void A_message_that_the_library_repeats_is_sent_once()
    {
        PacketFilter filter = Open(Accepted);

        filter.Send(Convert.FromHexString("33050001740001"));
        filter.Send(Convert.FromHexString("3B050001740001"));

        Assert.Equal("33050001740001", Convert.ToHexString([.. _socket.Written]));
    }

    [Fact]
    public void A_library_that_gives_up_before_any_answer_has_met_a_silent_broker()
    {
        Open("").Fail(new TimeoutException());

        Assert.Equal("the broker does not answer", _socket.Session.Failure);
    }

    [Fact]
    public void TLS_is_not_tried_with_a_silent_server()
    {
        Open(Accepted, "broker-tls = on");

        Assert.Contains("open but silent", _socket.Session.Failure, StringComparison.Ordinal);
    }

    private static List<string> ReadAll(PacketFilter filter)
    {
        List<string> packets = [];
        while (Read(filter) is { } packet)
        {
            packets.Add(packet);
        }

        return packets;
    }

    // The library trusts the length, and allocates it.
    private static string Read(PacketFilter filter)
    {
        List<byte> header = [];
        byte[] one = new byte[1];
        while (header.Count < 2 || header[^1] >= 0x80)
        {
            if (filter.Receive(one) == 0)
            {
                return null;
            }

            header.Add(one[0]);
        }

        byte[] body = new byte[header.Skip(1).Select((digit, place) => (digit & 0x7F) << (7 * place)).Sum()];
        Assert.InRange(body.Length, 0, 3000);
        return body.Length == 0 || filter.Receive(body) == body.Length ? Convert.ToHexString([.. header, .. body]) : null;
    }

    private PacketFilter Open(string hex, string lines = "")
    {
        _socket.Script = new Queue<byte>(Convert.FromHexString(hex));
        var settings = new StationSettings(BoardFile.Parse("broker = broker.test\n" + lines));
        new Station(settings, _socket, _socket, _socket, null, 1).Reporter.Poll(0);
        var filter = new PacketFilter(settings.Broker, _socket.Session, _socket);
        Assert.Equal(!settings.Broker.Tls, filter.Open());
        return filter;
    }

    private sealed class ScriptedSocket : IBrokerSocket, IBrokerClient, ISensor, IFrameLink
    {
        public BrokerSession Session;
        public Queue<byte> Script;
        public int LargestBuffer;

        public bool IsClockSet => true;

        public List<byte> Written { get; } = [];

        public void Open(BrokerSession session) => Session = session;

        public Reach Connect() => Reach.Connected;

        public void Secure() => Assert.Fail("A handshake with a silent server would stop a board.");

        public bool Answers(int timeoutMs) => false;

        public int Read(byte[] buffer, int offset, int count)
        {
            LargestBuffer = Math.Max(LargestBuffer, buffer.Length);
            return Script.TryDequeue(out buffer[offset]) ? 1 : 0;
        }

        public void Write(byte[] buffer, int count) => Written.AddRange(buffer[..count]);

        public void Close()
        {
        }

        public int Publish(string topic, byte[] payload, bool confirmed, bool retained) => 1;

        public double Read() => double.NaN;

        public void Send(long address, byte[] frame, int length)
        {
        }
    }
}
