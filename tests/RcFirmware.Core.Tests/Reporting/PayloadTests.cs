using System.Globalization;
using System.Text.Json;
using CsCheck;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Stations;

namespace RcFirmware.Core.Tests.Reporting;

public class PayloadTests
{
    [Fact]
    public void Status_is_retained_and_comes_first()
    {
        FakeBroker.Publication first = new Site(1, "node-name=hall").Run(1).Broker.Received[0];
        Assert.Equal(("rcnet/site/hall/status", "online", true, true), (first.Topic, first.Text, first.Confirmed, first.Retained));
    }

    [Fact]
    public void A_quiet_node_leaves_nothing_for_a_broker_to_queue_for_an_absent_monitor()
    {
        List<FakeBroker.Publication> later = new Site(1, "survey=on").Run(600).Broker.Received[1..];

        Assert.Contains(later, message => message.Confirmed);
        Assert.DoesNotContain(later, message => (message.Retained && message.Payload.Length > 0) || (message.Confirmed && message.Topic.StartsWith("rcnet/", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_state_has_the_documented_fields()
    {
        var site = new Site(2, "quantity=temperature", "min-reading=-20");
        site.Add("direction=down");
        site.First.Reading = -21.53;
        FakeBroker.Publication state = site.Run(150).Broker.On("node-1/state")[^1];

        Assert.False(state.Confirmed || state.Retained);
        Assert.Equal(
            "node id task quantity reading statistic threshold liveNodes health alarm round neighbours rejected duplicateIds otherSettingsIds uptimeSeconds intervalSeconds droppedDecisions "
                + "readings survey revision remoteSettings settingsLevel",
            string.Join(' ', state.Json.EnumerateObject().Select(field => field.Name).Except(["settings"])));
        Assert.StartsWith("""{"node":"node-1","id":1,"task":"page","quantity":"temperature","reading":-21.53,""", state.Text);
        Assert.Contains("""
            "threshold":25,"liveNodes":2,"health":"out-of-range","alarm":false,"round":0,"neighbours":[{"id":2,"loss":0}],"rejected":{"malformed":0,"foreign":0,"forged":0,
            """, state.Text);
        Assert.Contains("\"duplicateIds\":[],\"otherSettingsIds\":[3],", state.Text);
    }

    [Theory]
    [InlineData("task=sprt", "lowerThreshold", -4.595)]
    [InlineData("task=estimate", "estimate", 0)]
    [InlineData("statistic=hybrid", "loneThreshold", 25)]
    public void Each_task_adds_its_own_field(string setting, string field, double value) =>
        Assert.Equal(value, new Site(1, setting).Run(400).Broker.On("/state")[^1][field].GetDouble(), tolerance: 0.2);

    [Fact]
    public void States_are_rate_limited_but_an_alarm_or_a_fault_is_told_at_once()
    {
        Site site = new Site(1, "state-every=1h").Join();
        int before = site.Broker.On("/state").Length;
        site.Change().First.Reading = double.NaN;
        FakeBroker.Publication[] states = site.Run(10).Broker.On("/state")[before..];

        Assert.Equal([(true, "ok"), (false, "ok"), (false, "no-reading")], states.Select(state => (state["alarm"].GetBoolean(), state["health"].GetString())));
        Assert.Equal("up", states[0]["direction"].GetString());
        Assert.Equal(JsonValueKind.Null, states[2]["reading"].ValueKind);
    }

    [Fact]
    public void The_shared_settings_come_with_a_connection_s_first_state_and_then_once_a_minute()
    {
        Site site = new Site(1, "alarm-hold=3", "state-every=7s").Run(200);
        int[] told = [.. site.Broker.On("/state").Where(HasSettings).Select(state => state["uptimeSeconds"].GetInt32())];
        Assert.Equal("""{"slot":"1s","direction":"up","threshold":"25"}""", site.Broker.On("/state")[0]["settings"].GetRawText());
        Assert.Equal([0, 56, 116, 172], told);

        site.First.Client.Session.Failed("lost");
        site.Broker.Received.Clear();
        Assert.True(HasSettings(site.Run(3).Broker.On("/state")[0]));

        static bool HasSettings(FakeBroker.Publication state) => state.Json.TryGetProperty("settings", out _);
    }

    [Fact]
    public void A_state_repeats_the_last_decision_with_its_age_and_gives_a_board_s_free_heap()
    {
        Site site = new Site(2).Join();
        site.First.Station.FreeHeap = 12_345;
        long decidedMs = 0;
        site.First.Station.OnDecision = () => decidedMs = site.Broker.NowMs;
        FakeBroker.Publication state = site.Change().Broker.On("node-1/state")[^1];
        JsonElement last = state["lastDecision"];

        Assert.All(
            site.Broker.On("node-1/decision")[0].Json.EnumerateObject().Where(field => field.Name is not ("node" or "ageSeconds")),
            field => Assert.Equal(field.Value.GetRawText(), last.GetProperty(field.Name).GetRawText()));
        Assert.Equal(state["uptimeSeconds"].GetInt32() - (decidedMs / 1000.0), last.GetProperty("ageSeconds").GetInt32(), tolerance: 1.5);
        Assert.Equal(12_345, state["freeHeap"].GetInt32());
    }

    [Fact]
    public void All_of_a_sensor_s_quantities_are_surveyed_and_an_alarm_names_the_one_that_moved()
    {
        var site = new Site(1, "quantity=temperature,humidity", "mean=temperature:0,humidity:40", "survey=on");
        (site.First.OtherLevels[Quantity.Humidity], site.First.OtherLevels[Quantity.Pressure]) = (40, 1000);
        site.Join().First.OtherLevels[Quantity.Humidity] = 43;
        site.Run(30);

        Assert.Equal(["temperature", "pressure", "humidity"], site.Broker.On("/reading")[^1]["readings"].EnumerateObject().Select(each => each.Name));
        Assert.Equal("humidity", site.Broker.On("/decision")[0]["quantity"].GetString());
        Assert.Equal("humidity", site.Broker.On("/state")[^1]["alarmQuantity"].GetString());
    }

    [Fact]
    public void A_node_says_that_it_is_learning_its_baseline_and_says_at_once_when_it_has()
    {
        Site site = new Site(1, "baseline=16", "state-every=1h", "quantity=temperature,humidity").Run(10);
        FakeBroker.Publication first = site.Broker.On("/state")[0];
        Assert.True(site.Broker.On("/state")[^1]["learning"].GetBoolean());
        Assert.Single(first["settings"].EnumerateObject(), setting => setting.Name == "quantity");

        Assert.False(site.Run(10).Broker.On("/state")[^1].Json.TryGetProperty("learning", out _));
    }

    [Fact]
    public void Each_quantity_has_its_own_time_until_it_is_ready_and_learning_lasts_until_the_last()
    {
        var site = new Site(2, "quantity=temperature,humidity,pressure", "baseline=temperature:225,humidity:32,pressure:8", "state-every=1s");
        site.Boards.ForEach(board => board.OtherLevels[Quantity.Humidity] = 40);
        FakeBroker.Publication[] states = site.Run(240).Broker.On("node-1/state");

        // What each state promised is the time at which the wait did end. The sensor has no pressure.
        foreach (string quantity in (string[])["temperature", "humidity"])
        {
            int Left(FakeBroker.Publication state) => state.Json.TryGetProperty("readyInSeconds", out JsonElement left) ? left.GetProperty(quantity).GetInt32() : 0;
            long readyAtMs = states.First(state => Left(state) == 0).AtMs;
            Assert.InRange(readyAtMs / 1000, quantity == "humidity" ? 30 : 223, quantity == "humidity" ? 33 : 226);
            Assert.All(
                states.Where(state => state.AtMs > 20_000 && state.AtMs < readyAtMs),
                state => Assert.Equal((readyAtMs - state.AtMs) / 1000.0, Left(state), tolerance: 1));
        }

        FakeBroker.Publication between = states.First(state => state.AtMs >= 36_000);
        Assert.True(between["learning"].GetBoolean());
        Assert.Equal(["temperature", "humidity"], between["readyInSeconds"].EnumerateObject().Select(each => each.Name));
        Assert.DoesNotContain("readyInSeconds", states[^1].Text);
    }

    [Fact]
    public void A_node_that_still_looks_for_its_network_is_not_ready()
    {
        Site site = new Site(1, "state-every=1h").Run(90);
        Assert.InRange(site.Broker.On("/state")[^1]["readyInSeconds"].GetProperty("other").GetInt32(), 94, 96);

        Assert.DoesNotContain("readyInSeconds", site.Run(10).Broker.On("/state")[^1].Text);
    }

    [Fact]
    public void The_broker_hears_from_a_quiet_node_within_its_keep_alive()
    {
        List<FakeBroker.Publication> sent = new Site(1, "state-every=1h").Run(400).Broker.Received;

        Assert.InRange(sent.Zip(sent.Skip(1), (one, next) => next.AtMs - one.AtMs).Max(), 15_000, (BrokerSession.KeepAliveSeconds - 5) * 1000);
    }

    [Fact]
    public void The_station_s_thread_only_copies_a_state_and_later_changes_do_not_reach_the_copy()
    {
        Site site = new Site(1, "state-every=1s").Run(5);
        site.Broker.Received.Clear();
        foreach (int second in (int[])[10, 11])
        {
            site.First.Reading = second;
            site.First.Station.Poll((second * 1000) + site.First.UptimeOffsetMs);
        }

        Assert.Empty(site.Broker.Received);
        site.First.Station.Reporter.Poll(11_000 + site.First.UptimeOffsetMs);
        Assert.Equal([10, 11], site.Broker.On("/state").Select(state => state["reading"].GetInt32()));
    }

    [Fact]
    public void Every_node_publishes_the_same_decision_once()
    {
        FakeBroker.Publication[] decisions = new Site(3).Join().Change().Broker.On("/decision");

        Assert.Equal(["node-1", "node-2", "node-3"], decisions.Select(decision => decision["node"].GetString()).Order());
        Assert.All(decisions, decision => Assert.True(decision.Confirmed && !decision.Retained));
        Assert.Matches(
            """^"round":1,"decision":"change","direction":"up","first":"node-(\d)","firstId":\1,"statistic":[\d.]+,"id":"1-\1-[0-9a-f]{8}"$""",
            Assert.Single(decisions.Select(decision => string.Join(',', decision.Text.Split(',')[1..^2])).Distinct()));
        Assert.All(decisions, decision => Assert.Equal(JsonValueKind.Number, decision["change"].ValueKind));
    }

    [Fact]
    public void A_decision_whose_acknowledgement_was_lost_is_sent_again()
    {
        Site site = new Site(1, "task=fss", "samples=200").Join();
        site.First.Station.OnDecision = () => site.Broker.Mood = BrokerMood.Withholding;
        for (int second = 0; second < 300 && site.Broker.Mood == BrokerMood.Well; second++)
        {
            site.Run(1);
        }

        site.Broker.Mood = BrokerMood.Well;
        FakeBroker.Publication[] sent = site.Run(20).Broker.On("/decision");
        Assert.Equal(["h0", "h0"], sent.Select(decision => decision["decision"].GetString()));
        Assert.Equal(sent[0]["id"].GetString(), sent[1]["id"].GetString());
        Assert.Equal(0, site.First.Station.Reporter.WaitingDecisions);
    }

    [Fact]
    public void A_survey_publishes_every_slot_s_reading_and_shows_a_pause_as_a_gap()
    {
        var site = new Site(1, "survey=on", "quantity=pressure", "slot=500ms");
        site.First.Reading = 1013.2512;
        site.Run(2).First.Paused = true;
        site.Run(2).First.Paused = false;
        FakeBroker.Publication[] readings = site.Run(1).Broker.On("/reading");

        Assert.Equal([1, 2, 3, 8, 9], readings.Select(reading => reading["slot"].GetInt32()));
        Assert.Equal("""{"node":"node-1","slot":1,"reading":1013.2512,"quantity":"pressure","slotSeconds":0.5,"readings":{"pressure":1013.2512}}""", readings[0].Text);
    }

    [Theory]
    [InlineData("a/b+#%", "a%2Fb%2B%23%25")]
    [InlineData("<b>\"Küche\"\\ 🔥\t\u0085", "<b>\"Küche\"\\ 🔥%09%C2%85")]
    public void Names_stay_text_in_topics_and_json(string name, string level)
    {
        Site site = new Site(1, $"node-name={name}", $"network={name}", "home-assistant=on").Join().Change();
        FakeBroker.Publication decision = Assert.Single(site.Broker.On("/decision"));

        Assert.Equal($"rcnet/{level}/{level}/decision", decision.Topic);
        Assert.Equal((name, name), (decision["node"].GetString(), decision["first"].GetString()));
        Assert.Equal($"rcnet/{level}/{level}/state", site.Broker.On("/config")[0]["state_topic"].GetString());
    }

    [Fact]
    public void Numbers_are_json_and_keep_nine_digits() =>
        Gen.Select(Gen.Double[-10, 10], Gen.Int[-12, 16], (digits, exponent) => digits * Math.Pow(10, exponent)).Sample(
            value => Assert.Equal(value, JsonSerializer.Deserialize<double>(Written(value)), tolerance: (Math.Abs(value) * 1e-9) + 1e-24),
            iter: 20_000,
            threads: 1,
            print: value => value.ToString("R", CultureInfo.InvariantCulture));

    [Theory]
    [InlineData(0, "0")]
    [InlineData(100, "100")]
    [InlineData(0.1 + 0.2, "0.3")]
    [InlineData(9.99999999999, "10")]
    [InlineData(1e300, "null")]
    [InlineData(double.NegativeInfinity, "null")]
    public void Numbers_are_as_short_as_they_can_be(double value, string text) => Assert.Equal(text, Written(value));

    private static string Written(double value)
    {
        var json = new Json(capacity: 1);
        json.Begin();
        json.Number(null, value);
        return System.Text.Encoding.UTF8.GetString(json.End()[1..^1]);
    }
}
