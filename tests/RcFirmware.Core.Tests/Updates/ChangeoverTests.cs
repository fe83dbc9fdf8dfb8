using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Reporting;
using RcFirmware.Core.Tests.Stations;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;
using static RcFirmware.Core.Tests.Updates.Published;

namespace RcFirmware.Core.Tests.Updates;

/// <summary>Whole stations that take settings through their broker.</summary>
public class ChangeoverTests
{
    private const string Topic = "rcnet-settings/site/";
    private const string Usual = "mean = 0\ndirection = up\n";

    [Fact]
    public void A_running_node_reports_its_new_revision_within_seconds_and_one_that_was_off_when_it_returns()
    {
        Site site = new Site(2, Accepting).Run(5);
        site.Boards[1].Client.Close();
        site.Boards[1].Paused = true;
        Publish(site, 1, Usual + "threshold = 31");
        Publish(site, 2, Usual + "threshold = 31");
        FakeBroker.Publication state = site.Run(2).Broker.On("node-1/state")[^1];
        Assert.Equal((1, true, 31), (state["revision"].GetInt32(), state["remoteSettings"].GetBoolean(), state["threshold"].GetInt32()));
        Assert.Equal("31", state["settings"].GetProperty("threshold").GetString());

        site.Boards[1].Boot();
        site.Boards[1].Paused = false;
        Assert.Equal(1, site.Run(2).Broker.On("node-2/state")[^1]["revision"].GetInt32());
        Assert.Equal([1, 2], site.Join().Boards.Select(board => board.Boots));
    }

    [Theory]
    [InlineData("slot=1s")]
    [InlineData("remote-settings=off")]
    public void A_node_takes_nothing_unless_its_own_file_says_so(string setting)
    {
        Site site = new Site(1, $"key={Key}", setting).Run(2);
        Publish(site, 1, "threshold = 31");
        FakeBroker.Publication state = site.Run(10).Broker.On("/state")[^1];

        Assert.Equal((0, false, 25), (state["revision"].GetInt32(), state["remoteSettings"].GetBoolean(), state["threshold"].GetInt32()));
        Assert.Empty(site.First.Client.Session.Topics.Subscriptions);
    }

    [Fact]
    public void A_refusal_is_reported_at_once()
    {
        Site site = new Site(1, [.. Accepting, "state-every=1h"]).Run(2);
        Publish(site, 1, "threshold = 31\nbroker = elsewhere.test");
        FakeBroker.Publication state = site.Run(1).Broker.On("/state")[^1];

        Assert.Equal((0, 1), (state["revision"].GetInt32(), state["refusedRevision"].GetInt32()));
        Assert.Contains("broker cannot be changed", state["refusedReason"].GetString());
    }

    [Fact]
    public void A_refused_subscription_is_given_as_the_reason_why_no_settings_come()
    {
        var site = new Site(1, [.. Accepting, "home-assistant=on", "state-every=1h"]);
        site.Broker.Forbidden.AddRange(["homeassistant/status", Topic + "node-1"]);
        FakeBroker.Publication state = site.Run(2).Broker.On("/state")[^1];

        Assert.Equal(Topic + "node-1", state["refusedTopic"].GetString());
        Assert.Contains($"does not let this node read {Topic}node-1", state["refusedReason"].GetString());
        Assert.True(site.First.Station.Reporter.IsOnline);
    }

    [Theory]
    [InlineData("survey = on\nstate-every = 2s\nsigma = 2\nshift = 2\nstatistic = hybrid\nalarm-hold = 3", 1)]
    [InlineData("oversampling = 2", 2)]
    [InlineData("home-assistant = on", 2)]
    [InlineData("slot = 2s", 2)]
    [InlineData("rule = totals", 2)]
    [InlineData("exchange-rate = 2", 2)]
    [InlineData("quantity = temperature", 2)]
    public void Only_settings_that_a_running_node_cannot_take_restart_it(string settings, int boots)
    {
        Site site = new Site(1, Accepting).Run(2);
        Publish(site, 1, $"{Usual}threshold = 9\n{settings}");

        Assert.Equal((1, boots), (site.Run(3).Broker.On("/state")[^1]["revision"].GetInt32(), site.First.Boots));
    }

    [Theory]
    [InlineData(30_000, 1)]
    [InlineData(8000, 2)]
    public void A_board_that_is_short_of_heap_restarts_for_settings_that_it_could_take_running(int freeBytes, int boots)
    {
        Site site = new Site(1, Accepting).Run(2);

        // As it was before the connection took its share.
        site.First.Station.FreeHeap = 40_000;
        site.First.Station.WatchHeap(() => freeBytes);
        Publish(site, 1, Usual + "threshold = 9");

        Assert.Equal((9, boots), (site.Run(3).Broker.On("/state")[^1]["threshold"].GetInt32(), site.First.Boots));
    }

    [Fact]
    public void Bad_settings_that_were_stored_unread_are_refused_at_the_restart()
    {
        Site site = new Site(1, Accepting).Run(2);
        site.First.Station.WatchHeap(() => 8000);
        Publish(site, 1, "threshold = 9\nbroker = elsewhere.test");
        FakeBroker.Publication state = site.Run(30).Broker.On("/state")[^1];

        Assert.Equal((0, 25, 2), (state["revision"].GetInt32(), state["threshold"].GetInt32(), site.First.Boots));
        Assert.Contains("broker cannot be changed", state["refusedReason"].GetString());
    }

    [Fact]
    public void Settings_taken_while_running_are_those_that_the_next_start_finds()
    {
        Site site = new Site(1, [.. Accepting, "stuck-slots=77", "node-name=node-1"]).Run(2);
        Publish(site, 1, Usual + "threshold = 9\nsigma = 3\nsigma.node-1 = 2\nsurvey = on");
        Assert.NotEmpty(site.Run(5).Broker.On("/reading"));
        for (int boot = 0; boot < 5; boot++)
        {
            NodeSettings node = site.First.Station.Node.CurrentSettings;
            Assert.Equal((9, 2, 77, "node-1"), (node.Detection.Threshold, node.Sensor.Sigma, node.Sensor.StuckSlots, node.Name));
            site.First.Boot();
        }
    }

    // The step is too small for a leap, and a baseline that was learnt afresh would never show it.
    [Theory]
    [InlineData(1, "slot = 500ms", 0)]
    [InlineData(4, "slot = 500ms", 0)]
    [InlineData(4, "rule = totals", 0)]
    [InlineData(4, "slot = 500ms", 2)]
    public void A_lasting_change_during_a_restart_is_found(int boards, string settings, int apartSeconds)
    {
        Site site = new Site(boards, [.. Accepting, "baseline=32", "threshold=20", "state-every=1h"]).Join();
        for (int node = 1; node <= boards; node++)
        {
            Publish(site, node, $"direction = up\nthreshold = 20\nbaseline = 32\n{settings}");
            site.Boards[node - 1].LevelAfterRestart = 3;
            site.Run(apartSeconds);
        }

        Assert.All(site.Run(40).Boards, board => Assert.Equal((2, 1), (board.Boots, board.Decisions)));
    }

    [Theory]
    [InlineData("threshold=20", 4, 0)]
    [InlineData("threshold=20", 4, 3)]
    [InlineData("threshold=20", 1, 0)]
    [InlineData("threshold=900000\nalarm-above=2", 4, 3)]
    public void An_alarm_stands_through_a_restart_is_not_told_twice_and_ends_with_its_cause(string cause, int boards, int apartSeconds)
    {
        Site site = new Site(boards, [.. Accepting, .. cause.Split('\n'), "sigma=2", "state-every=1h"]).Join();
        site.Level = 6;
        site.Run(30);
        for (int node = 1; node <= boards; node++)
        {
            Publish(site, node, $"{Usual}sigma = 2\noversampling = 2\n{cause}");
            site.Run(apartSeconds);
        }

        for (int second = 0; second < 120; second++)
        {
            Assert.All(site.Run(1).Boards, board => Assert.Equal(Outcome.ChangeUp, board.Station.Node.Alarm));
        }

        site.Level = -3;
        Assert.All(site.Run(100).Boards, board => Assert.Equal((2, 1, Outcome.None), (board.Boots, board.Decisions, board.Station.Node.Alarm)));
    }

    [Fact]
    public void A_level_that_was_kept_for_one_restart_is_not_used_after_a_later_power_cut()
    {
        Site site = new Site(1, [.. Accepting, "baseline=32"]).Join();
        Publish(site, 1, "threshold = 20\nbaseline = 32\nslot = 500ms");
        Assert.True(site.Run(5).First.Station.Node.IsReady);

        site.First.Boot();

        Assert.True(site.Run(2).First.Station.Node.IsLearning);
    }

    [Fact]
    public void A_decision_that_waited_for_the_broker_is_delivered_before_the_restart()
    {
        Site site = new Site(1, Accepting).Join();
        site.Broker.Mood = BrokerMood.Unreachable;
        site.Change();
        Publish(site, 1, "threshold = 31\nslot = 2s", live: false);
        site.Broker.Mood = BrokerMood.Well;

        Assert.Single(site.Run(100).Broker.On("/decision"));
        Assert.Equal(2, site.First.Boots);
    }

    [Fact]
    public void A_signed_frame_is_no_message_and_a_message_no_frame()
    {
        Site site = new Site(2, Accepting).Run(30);
        byte[] heading = System.Text.Encoding.UTF8.GetBytes(SettingsMessage.Heading("site", "node-1"));
        byte[] message = Numbered(1);

        // What the key signs differs in its first byte, so no signature of one kind fits the other.
        Assert.NotEmpty(site.First.Sent);
        Assert.All(site.First.Sent, sent => Assert.NotEqual(heading[0], sent.Frame[0]));
        Assert.Equal(Verdict.Foreign, site.First.Station.Node.Receive(message, message.Length));
    }

    // The threshold is one that chance alone crosses about once in a million slots.
    [Theory]
    [InlineData("threshold = 13\nmean = 0\ndirection = up\nshift = 0.5", 1)]
    [InlineData("threshold = 12\nmean = 0\ndirection = up\nhome-assistant = on", 3)]
    [InlineData("threshold = 12\nmean = 0\ndirection = both", 1)]
    [InlineData("threshold = 20\nbaseline = 16\nslot = 500ms\nsigma = 1.05", 20)]
    public void Nodes_that_change_over_at_different_times_raise_no_false_alarm_and_then_find_a_change(string settings, int apartSeconds)
    {
        for (int seed = 1; seed <= 2; seed++)
        {
            Site site = new Site(6, seed, [.. Accepting, "threshold=12", "state-every=1h"]).Join();
            site.Loss = 0.2;
            for (int node = 1; node <= 6; node++)
            {
                Publish(site, node, settings);
                site.Run(apartSeconds);
            }

            site.Run(200);
            Assert.True(site.Boards.All(board => board is { Decisions: 0, Station: { Settings.Revision: 1, Node.LiveNodes: 6 } }), $"seed {seed}");
            site.Level = 3;
            Assert.All(site.Run(40).Boards, board => Assert.NotEqual(0, board.Decisions));
        }
    }

    private static void Publish(Site site, int node, string settings, bool live = true)
    {
        byte[] message = site.Broker.Retained[$"{Topic}node-{node}"] = Message(1, settings, $"node-{node}");
        if (live)
        {
            site.Broker.Forward($"{Topic}node-{node}", message);
        }
    }
}
