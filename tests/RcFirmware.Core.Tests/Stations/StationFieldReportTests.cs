using RcFirmware.Core.Reporting;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Tests.Reporting;

namespace RcFirmware.Core.Tests.Stations;

/// <summary>Failures that users of these boards and libraries have reported, each named for its symptom.</summary>
public class StationFieldReportTests
{
    // https://github.com/nanoframework/Home/issues/816
    [Fact]
    public void Rapid_publishing_with_acknowledgements_withheld_does_not_leak_memory()
    {
        var site = new Site(1, "task=fss", "samples=1", "mixing=0", "slot=100ms", "survey=on", "state-every=100ms").Run(10);
        site.Broker.Mood = BrokerMood.Withholding;
        site.Run(300);

        Assert.True(site.First.Decisions > 500);
        Assert.InRange(site.First.Client.MostUnacknowledged, 1, 34);
        Assert.Equal(Mailbox.UsualCapacity + 1, site.First.Station.Reporter.WaitingDecisions);

        site.Broker.Mood = BrokerMood.Well;
        site.Run(90);
        int delivered = site.Broker.On("/decision").DistinctBy(message => message["id"].GetString()).Count();
        int dropped = site.Broker.On("/state")[^1]["droppedDecisions"].GetInt32();
        Assert.InRange(site.First.Decisions - delivered - dropped, 0, 1);
    }

    // https://github.com/nanoframework/Home/issues/1692
    [Fact]
    public void A_reconnect_that_hangs_after_broker_loss_is_abandoned_and_detection_goes_on()
    {
        Site site = new Site(3).Join();
        site.Broker.Mood = BrokerMood.Hanging;
        site.Boards.ForEach(board => board.Client.Session.Failed("lost"));
        site.Run(5);
        BrokerSession hung = site.First.Client.Session;
        site.Change();
        Assert.All(site.Boards, board => Assert.Equal(1, board.Decisions));

        // The abandoned attempt comes back to life, too late to matter.
        hung.Opened();
        site.Run(5);
        Assert.Empty(site.Broker.On("/decision"));

        site.Broker.Mood = BrokerMood.Well;
        site.Run(75);
        Assert.Equal(3, site.Broker.On("/decision").Length);
        Assert.All(site.Boards, board => Assert.Equal(0, board.Client.Leaks));
    }

    // https://github.com/nanoframework/Home/issues/1720
    [Theory]
    [InlineData(nameof(BrokerMood.Refusing), "refused")]
    [InlineData(nameof(BrokerMood.Throwing), "no such host")]
    public void Every_connect_rejected_is_retried_for_ever_with_backoff_and_jitter(string mood, string reason)
    {
        var site = new Site(2);
        site.Broker.Mood = Enum.Parse<BrokerMood>(mood);
        site.Join().Change().Run(900);

        List<long> attempts = site.First.Client.AttemptsMs;
        long[] gaps = [.. attempts.Zip(attempts.Skip(1), (before, after) => after - before)];
        Assert.InRange(gaps[0], 500, 1050);
        Assert.All(gaps[6..], gap => Assert.InRange(gap, 15_000, 30_050));
        Assert.NotEqual(attempts, site.Boards[1].Client.AttemptsMs);
        Assert.Equal(reason, site.First.Station.Reporter.Failure);
        Assert.Equal(0, site.First.Client.Leaks);

        site.Broker.Mood = BrokerMood.Well;
        site.Run(32);
        Assert.Equal(2, site.Broker.On("/decision").Length);
        Assert.Null(site.First.Station.Reporter.Failure);
    }

    // https://github.com/nanoframework/Home/issues/697
    [Theory]
    [InlineData(4)]
    [InlineData(600)]
    public void All_threads_frozen_for_several_slots_cause_no_burst_and_no_alarm(int slots)
    {
        Site site = new Site(3, "baseline=8", "threshold=12").Join();
        site.Boards.ForEach(board => board.Paused = true);
        site.Run(slots);
        int reads = site.First.Reads;

        // The air has drifted meanwhile. After the long pause, this would be an alarm if it were seen as a step.
        site.Level = Math.Min(8, 0.1 * slots);
        site.Boards.ForEach(board => board.Paused = false);
        site.Run(60);

        Assert.Equal(60, site.First.Reads - reads);
        Assert.All(site.Boards, board => Assert.Equal((0, 3, Health.Ok), (board.Decisions, board.Station.Node.LiveNodes, board.Station.Node.Health)));
        site.Level += 8;
        Assert.Equal(1, site.Run(30).First.Decisions);
    }

    // https://github.com/nanoframework/nf-interpreter/pull/1966
    [Fact]
    public void Sleepers_wake_after_the_tick_wraps()
    {
        const long WrapMs = 10L << 32;
        var site = new Site(2);
        site.First.UptimeOffsetMs = WrapMs - 150_000;
        site.Broker.Mood = BrokerMood.Refusing;
        site.Join();
        int reads = site.First.Reads;

        site.First.UptimeOffsetMs -= WrapMs;
        site.Broker.Mood = BrokerMood.Well;
        site.Change();

        Assert.InRange(site.First.Reads - reads, 119, 120);
        Assert.Single(site.Broker.On("node-1/decision"));
        Assert.InRange(site.Broker.On("node-1/state")[^1]["uptimeSeconds"].GetInt32(), 260, 270);
    }

    // https://github.com/stuartpittaway/diyBMSv4ESP32/issues/187
    [Fact]
    public void Mqtt_is_not_silent_after_a_nightly_outage_leaves_the_connection_half_open()
    {
        const int NightSeconds = 8 * 3600;
        Site site = new Site(1).Join();
        site.Broker.Mood = BrokerMood.Unreachable;
        Assert.False(site.Run(46).First.Station.Reporter.IsOnline);
        site.Change().Change().Run(NightSeconds);

        site.Broker.Received.Clear();
        site.Broker.Mood = BrokerMood.Well;
        site.Run(75);

        Assert.Equal("online", site.Broker.Received[0].Text);
        Assert.Equal([1, 2], site.Broker.On("/decision").Select(message => message["round"].GetInt32()));
        Assert.InRange(site.Broker.On("/decision")[0]["ageSeconds"].GetInt32(), NightSeconds + 190, NightSeconds + 345);
        Assert.NotEmpty(site.Broker.On("/state"));
    }

    // https://github.com/espressif/esp-idf/issues/2985
    [Theory]
    [InlineData(0.02)]
    [InlineData(0.25)]
    public void Broadcasts_lost_at_the_rates_of_a_station_and_an_access_point_still_give_one_alarm(double loss)
    {
        Site site = new Site(5) { Loss = loss }.Join().Run(600);
        Assert.Empty(site.Broker.On("/decision"));

        site.Change();
        Assert.Equal(5, site.Broker.On("/decision").Length);
        Assert.Single(site.Broker.On("/decision").DistinctBy(message => message["id"].GetString()));

        // Twenty links, each an average over about a hundred beacons: four standard errors, and the rounding.
        double reported = site.Broker.On("/state")[^5..].SelectMany(state => state["neighbours"].EnumerateArray()).Average(link => link.GetProperty("loss").GetDouble());
        Assert.Equal(loss, reported, tolerance: (4 * Math.Sqrt(loss * (1 - loss) / 2000)) + 0.005);
    }
}
