using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Tests;

public class RosterTests
{
    private static readonly NodeState Calm = new() { Reading = 20, Statistic = 1, IntervalSeconds = 5, Round = 0 };
    private static readonly NodeState Alarmed = Calm with { Alarm = true, Round = 1 };
    private readonly Roster _roster = new();

    [Fact]
    public void A_node_is_stale_after_three_missed_messages_and_the_network_is_then_unknown()
    {
        Hear(Calm, 0);
        Hear(new StatusMessage("home", "hall", true), 19);

        Assert.Equal(Verdict.Quiet, Judge(20).Verdict);
        Assert.Equal(NodeCondition.Stale, Judge(21).Nodes[0].Condition);
        Assert.Equal(Verdict.Unknown, Judge(21).Verdict);
    }

    [Fact]
    public void A_node_that_comes_back_is_not_judged_by_its_old_state()
    {
        Hear(Alarmed, 0);
        Hear(new StatusMessage("home", "hall", false), 1);
        Assert.Equal((Verdict.Unknown, NodeCondition.Offline), (Judge(1).Verdict, Judge(1).Nodes[0].Condition));

        Hear(new StatusMessage("home", "hall", true), 2);
        Assert.Equal(Verdict.Waiting, Judge(2).Verdict);

        Hear(Calm, 3);
        Assert.Equal(Verdict.Quiet, Judge(3).Verdict);
    }

    [Fact]
    public void An_alarm_dates_from_its_first_sighting_or_from_the_history()
    {
        var stored = new StoredAlarm(1, "home", At(-600), null, Ending.Standing, Review.New, "change", "up", null, "hall", 1, false, false, false, [1]);
        Hear(Alarmed, 10);
        Hear(Alarmed, 15);

        Assert.Equal(At(10), Judge(16).AlarmSince);
        Assert.Equal(At(-600), Judge(16, stored).AlarmSince);
        Assert.Equal(At(10), Judge(16, stored with { Rounds = [7] }).AlarmSince);

        Hear(Calm, 20);
        Assert.Null(Judge(20, stored).AlarmSince);
    }

    [Fact]
    public void A_fall_straight_after_a_rise_has_its_own_age()
    {
        Hear(Alarmed with { Direction = "up" }, 0);
        Hear(Alarmed with { Direction = "down", Round = 2 }, 5);

        Assert.Equal(At(5), Judge(6).AlarmSince);
    }

    [Fact]
    public void A_node_that_was_paused_in_an_earlier_alarm_does_not_lend_it_its_age()
    {
        Hear(Alarmed, 0);
        Hear(new StateMessage("home", "porch", Alarmed with { Round = 3 }), 600);
        Hear(Alarmed, 610);

        Assert.Equal(At(600), Judge(611).AlarmSince);
    }

    [Fact]
    public void An_unknown_health_is_unhealthy()
    {
        Hear(Calm with { Health = "melting" }, 0);

        Assert.Equal(NodeCondition.Unhealthy, Judge(0).Nodes[0].Condition);
        Assert.Contains("melting", Assert.Single(Judge(0).Nodes[0].Notes));
    }

    [Fact]
    public void Every_survey_reading_is_kept_but_only_some_from_states()
    {
        Assert.Equal(3, Enumerable.Range(0, 30).Count(second => Hear(Calm, second).Kind == ReadingKind.State));
        Assert.Equal(30, Enumerable.Range(30, 30).Count(second => Hear(new SurveyMessage("home", "hall", 20, null, 1), second) is not null));
        Assert.Equal(Verdict.Surveying, Judge(60).Verdict);
    }

    [Fact]
    public void Clearing_the_status_retires_a_node()
    {
        Hear(Calm, 0);
        Hear(new StatusMessage("home", "hall", null), 1);

        Assert.Empty(_roster.Status(TestClock.At(1)));
    }

    [Fact]
    public void Nodes_and_networks_are_limited_until_some_fall_silent()
    {
        bool Admit(string network, string node, double second) => _roster.TryHear(new StateMessage(network, node, Calm), TestClock.At(second), out _);

        Assert.Equal(Roster.MaxNetworks, Enumerable.Range(0, 100).Count(index => Admit($"net{index}", "a", 0)));
        Assert.Equal(Roster.MaxNodes - Roster.MaxNetworks, Enumerable.Range(0, 2000).Count(index => Admit("net0", $"n{index}", 0)));
        Assert.True(Admit("net0", "n2", 3500));
        Assert.False(Admit("net0", "n1999", 3500));
        Assert.True(Admit("net0", "n1999", 3700));
        Assert.Equal(["n2", "n1999"], Assert.Single(_roster.Status(TestClock.At(3700))).Nodes.Select(node => node.Name));
    }

    [Fact]
    public void A_brief_peak_of_evidence_is_kept()
    {
        NodeState state = Calm with { Threshold = 10 };
        Hear(state, 0);

        Assert.Null(Hear(state with { Statistic = 9 }, 0.01));
        Assert.Equal(90, Hear(state, 1).Evidence);
        Assert.Equal(10, Hear(state, 2).Evidence);
    }

    [Fact]
    public void Survey_readings_that_arrive_in_a_burst_keep_their_slots()
    {
        double[] arrivals = [0, 4, 16.1, 16.1, 16.1, 20];

        var stored = arrivals.Select((second, slot) => Hear(new SurveyMessage("home", "hall", 20, null, 4) { Slot = slot }, second));

        Assert.Equal([0, 4, 8, 12, 16, 20], stored.Select(reading => Math.Round((reading.Time - At(0)).TotalSeconds, 1)));
    }

    [Fact]
    public void So_do_those_of_a_burst_that_is_the_first_thing_heard()
    {
        double[] arrivals = [8, 8, 8, 12];

        var stored = Readings.Spread(arrivals.Select((second, slot) => Hear(new SurveyMessage("home", "hall", 20, null, 4) { Slot = slot }, second)));

        Assert.Equal([At(0), At(4), At(8), At(12)], stored.Select(reading => reading.Time));
    }

    [Fact]
    public void A_node_that_surveys_with_a_threshold_is_still_detecting()
    {
        Hear(Calm with { Threshold = 7, Survey = true }, 0);

        Assert.Equal(Verdict.Quiet, Judge(1).Verdict);
    }

    private static DateTimeOffset At(double second) => TestClock.Start.AddSeconds(second);

    private StoredReading Hear(NodeState state, double second) => Hear(new StateMessage("home", "hall", state), second);

    private StoredReading Hear(Message message, double second)
    {
        Assert.True(_roster.TryHear(message, TestClock.At(second), out StoredReading keep));
        return keep;
    }

    private NetworkStatus Judge(double second, params StoredAlarm[] standing) =>
        NetworkStatus.Judge("home", _roster.Status("home", TestClock.At(second)), NetworkRecord.Empty with { Standing = standing }, []);
}
