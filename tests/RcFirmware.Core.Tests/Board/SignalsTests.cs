using RcFirmware.Core.Board;
using RcFirmware.Core.Tests.Reporting;
using RcFirmware.Core.Tests.Stations;

namespace RcFirmware.Core.Tests.Board;

public sealed class SignalsTests
{
    [Fact]
    public void The_led_blinks_each_status_s_number_and_then_rests()
    {
        Assert.All(Enum.GetValues<Status>(), status =>
        {
            string cycle = string.Concat(Enumerable.Range(0, 5000 / Signals.StepMs)
                .Select(step => Signals.IsLit(status, 35_000 + (step * Signals.StepMs)) ? '*' : ' '));
            Assert.Equal((int)status, cycle.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length);
            Assert.EndsWith(new string(' ', 1500 / Signals.StepMs), cycle, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Each_status_has_words_of_its_own() =>
        Assert.Distinct(Enum.GetValues<Status>().Select(Signals.Describe));

    [Fact]
    public void The_heartbeat_rises_every_second()
    {
        bool[] levels = [.. Enumerable.Range(0, 201).Select(step => Signals.IsHeartbeatHigh(step * Signals.StepMs))];

        Assert.Equal(10, levels.Zip(levels.Skip(1)).Count(pair => !pair.First && pair.Second));
    }

    [Fact]
    public void The_status_is_the_first_thing_to_mend()
    {
        var site = new Site(1);
        var wifi = new WifiKeeper(new ConnectedWifi(), seed: 1);
        (site.First.Reading, site.Broker.Mood) = (double.NaN, BrokerMood.Refusing);
        (Status Shown, Action Mend)[] steps =
        [
            (Status.SensorFault, () => site.First.Reading = null),
            (Status.NoWifi, () => wifi.Poll(wifi.Poll(0))),
            (Status.NoBroker, () => site.Broker.Mood = BrokerMood.Well),
            (Status.Alone, () => site.Add()),
            (Status.Ok, () => { }),
        ];

        foreach ((Status shown, Action mend) in steps)
        {
            Assert.Equal(shown, Signals.StatusOf(site.Run(100).First.Station, wifi));
            mend();
        }
    }

    [Theory]
    [InlineData("task=page")]
    [InlineData("task=sprt")]
    [InlineData("task=fss", "samples=10")]
    public void The_alarm_pin_follows_a_change_or_the_latest_test(params string[] settings)
    {
        Site site = new Site(2, settings).Join();
        foreach (double level in new[] { -1, 2, -1 })
        {
            site.Level = level;
            Assert.Equal(level > 0, Signals.IsAlarmed(site.Run(100).First.Station.Node));
        }
    }

    private sealed class ConnectedWifi : IWifi
    {
        public bool IsConnected { get; private set; }

        public void Join() => IsConnected = true;
    }
}
