using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Stations;

public class StationSettingsTests
{
    [Theory]
    [InlineData("", "threshold is missing")]
    [InlineData("statistic = hybrid; lone-threshold = 5", "threshold is missing")]
    [InlineData("survey = on", "broker is needed")]
    [InlineData("threshold = 5; link = mqtt", "broker is needed")]
    [InlineData("threshold = 5; home-assistant = on", "broker is needed")]
    [InlineData("link = espnow", "must be one of broadcast|unicast|mqtt")]
    [InlineData("link = unicast", "peers must list")]
    [InlineData("link = unicast; peers = hall.local", "peers must list")]
    [InlineData("link = unicast; peers = 10.0.256.1", "peers must list")]
    [InlineData("link = unicast; peers = 10.0.1", "peers must list")]
    [InlineData("link = unicast; peers = 10.0.0.1:0", "peers must list")]
    [InlineData("broker = mqtt://host:1883", "broker must be HOST or HOST:PORT")]
    [InlineData("broker = host:70000", "broker must be HOST or HOST:PORT")]
    [InlineData("broker = host; broker-password = secret", "broker-password needs a broker-user")]
    [InlineData("broker = host; home-assistant = on; home-assistant-prefix = ha/#", "home-assistant-prefix must")]
    public void Bad_settings_are_refused_by_name(string lines, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(lines)).Message);

    [Theory]
    [InlineData("survey = on; broker = host")]
    [InlineData("task = estimate")]
    [InlineData("statistic = bank; lone-threshold = 5")]
    public void Only_a_Page_test_in_service_needs_a_threshold(string lines) => Assert.Equal(LinkKind.Broadcast, Read(lines).Link);

    [Fact]
    public void Peers_take_the_node_s_own_port_unless_they_name_one() =>
        Assert.Equal([0xC0A80114_1388, 0x0A000007_0050], Read("threshold = 5; link = unicast; port = 5000; peers = 192.168.1.20 , 10.0.0.7:80").Peers);

    [Theory]
    [InlineData("broker = host", false, 1883)]
    [InlineData("broker = host; broker-tls = on", true, 8883)]
    [InlineData("broker = host:99; broker-ca = ca.pem", true, 99)]
    public void An_authority_implies_tls_and_tls_its_usual_port(string lines, bool tls, int port)
    {
        BrokerSettings broker = Read("threshold = 5; " + lines).Broker;
        Assert.Equal(("host", tls, port), (broker.Host, broker.Tls, broker.Port));
    }

    private static StationSettings Read(string lines) => new(SettingsFile.Parse(("node-id = 1; key = none; " + lines).Replace(';', '\n'), "test"));
}
