using RcFirmware.Core.Board;
using RcFirmware.Core.Tests.Stations;

namespace RcFirmware.Core.Tests.Limits;

public class LimitReportTests
{
    [Fact]
    public void A_limit_reaches_the_pin_the_broker_and_Home_Assistant_of_a_node_that_has_none()
    {
        var site = new Site(1, "threshold=1e9", "quantity=temperature", "alarm-below=-15.5");
        Site.Board other = site.Add("threshold=1e9", "quantity=temperature", "survey=on", "home-assistant=on");
        site.Join().First.Reading = -16;

        site.Run(5);

        Assert.True(Signals.IsAlarmed(other.Station.Node));
        foreach (string topic in (string[])["node-2/decision", "node-2/event", "node-2/state"])
        {
            Assert.Equal(-15.5, site.Broker.On(topic)[^1]["limit"].GetDouble());
            Assert.Equal("down", site.Broker.On(topic)[^1]["direction"].GetString());
        }

        Assert.Equal(
            """[{"quantity":"temperature","direction":"down","limit":-15.5,"passed":true}]""",
            site.Broker.On("node-1/state")[^1]["limits"].GetRawText());
    }
}
