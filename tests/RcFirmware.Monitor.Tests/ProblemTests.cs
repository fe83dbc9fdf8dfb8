using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Tests;

public class ProblemTests
{
    private static readonly string[] Names = ["attic", "cellar", "hall", "kitchen", "porch", "study"];
    private readonly Roster _roster = new();

    [Fact]
    public void A_full_mesh_and_a_chain_are_both_well()
    {
        Assert.Empty(Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6)).Problems);
        Assert.Empty(Judge(id => Hearing(id, id - 1, id + 1) with { LiveNodes = 6 }).Problems);
    }

    [Fact]
    public void Nodes_that_hear_no_one_are_all_named()
    {
        Problem problem = Assert.Single(Judge(id => Hearing(id)).Problems);

        Assert.Equal(ProblemKind.Split, problem.Kind);
        Assert.Equal(Names, problem.Nodes);
        Assert.Contains("client isolation", problem.Text);
    }

    [Fact]
    public void The_smaller_part_of_a_split_is_named_and_wrong_signatures_point_to_the_key()
    {
        NetworkStatus status = Judge(id => (id > 4 ? Hearing(id, 5, 6) : Hearing(id, 1, 2, 3, 4)) with { Rejected = new(0, 0, 90, 0) });

        Problem problem = Assert.Single(status.Problems);
        Assert.Equal(["porch", "study"], problem.Nodes);
        Assert.StartsWith("porch and study hear only one another.", problem.Text);
        Assert.Contains("another key", problem.Text);
    }

    [Fact]
    public void A_node_that_has_just_started_gets_time_to_join()
    {
        NodeState State(int id, double uptime) => id == 6 ? Hearing(id) with { UptimeSeconds = uptime } : Hearing(id, 1, 2, 3, 4, 5);

        Assert.Empty(Judge(id => State(id, 2)).Problems);
        Assert.Equal(["study"], Assert.Single(Judge(id => State(id, 17), second: 15).Problems).Nodes);
    }

    [Fact]
    public void A_node_that_falls_silent_is_missing_and_no_split()
    {
        Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6));

        Assert.Empty(Judge(id => id == 6 ? null : Hearing(id, 1, 2, 3, 4, 5), second: 10).Problems);
        Problem problem = Assert.Single(Judge(id => id == 6 ? null : Hearing(id, 1, 2, 3, 4, 5), second: 25).Problems);
        Assert.Equal((ProblemKind.MissingNode, "study"), (problem.Kind, Assert.Single(problem.Nodes)));
    }

    [Theory]
    [InlineData(6, "stuck", "NoEvidence", "Unknown")]
    [InlineData(5, "no-reading", "SensorFault", "Quiet")]
    [InlineData(1, "leap", "Leap", "Quiet")]
    [InlineData(1, "duplicate-id", "DuplicateId", "Quiet")]
    public void A_fault_of_health_is_a_problem(int faulty, string health, string kind, string verdict)
    {
        NetworkStatus status = Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6) with { Health = id <= faulty ? health : "ok" });

        Problem problem = Assert.Single(status.Problems);
        Assert.Equal((kind, verdict), ($"{problem.Kind}", $"{status.Verdict}"));
        Assert.Equal(Names[..faulty], problem.Nodes);
    }

    [Fact]
    public void The_one_node_with_other_settings_is_named_with_the_setting_even_between_the_states_that_list_them()
    {
        Judge(id => Apart(id) with { Settings = new Dictionary<string, string> { ["shift"] = id == 3 ? "2" : "1", ["slot"] = "1s" } });

        Problem problem = Assert.Single(Judge(Apart, second: 5).Problems);
        Assert.Equal((ProblemKind.OtherSettings, "hall"), (problem.Kind, Assert.Single(problem.Nodes)));
        Assert.StartsWith("hall has shift = 2 where the others have 1.", problem.Text);
    }

    [Theory]
    [InlineData(9, "hall has threshold = 9 where the others have 7.1.")]
    [InlineData(7.1, "hall has other detection settings.")]
    public void Of_released_nodes_too_only_the_odd_one_is_blamed(double threshold, string text)
    {
        NetworkStatus status = Judge(id => Apart(id) with { Threshold = id == 3 ? threshold : 7.1 });

        Assert.StartsWith(text, Assert.Single(status.Problems).Text);
        Assert.DoesNotContain(status.Nodes, node => node.Name != "hall" && node.NeedsAttention);
    }

    [Fact]
    public void Once_the_odd_node_is_gone_it_is_only_missing_though_the_others_still_list_it()
    {
        Judge(Apart);

        Assert.Equal(ProblemKind.MissingNode, Assert.Single(Judge(id => id == 3 ? null : Apart(id), second: 25).Problems).Kind);
    }

    [Fact]
    public void The_blamed_node_keeps_its_note()
    {
        NodeStatus odd = Assert.Single(Judge(Apart).Nodes, node => node.NeedsAttention);

        Assert.Equal(["Its settings differ from those of ids 1, 2, 4, 5, 6."], odd.Notes);
    }

    [Fact]
    public void A_node_on_an_older_revision_is_named_though_it_still_works_with_the_others()
    {
        Problem problem = Assert.Single(Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6) with { Revision = id == 3 ? 4 : 5 }).Problems);

        Assert.Equal((ProblemKind.OtherSettings, "hall"), (problem.Kind, Assert.Single(problem.Nodes)));
    }

    [Fact]
    public void A_network_that_is_still_learning_is_not_quiet() =>
        Assert.Equal(Verdict.Waiting, Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6) with { Learning = true }).Verdict);

    [Fact]
    public void A_fault_in_one_of_several_quantities_is_not_called_blindness()
    {
        var both = new Dictionary<string, string> { ["quantity"] = "temperature,humidity" };

        NetworkStatus status = Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6) with { Health = "stuck", Settings = both, Readings = new(21, 100) });

        Assert.Contains("one quantity at least", Assert.Single(status.Problems, problem => problem.Kind == ProblemKind.SensorFault).Text);
    }

    [Fact]
    public void A_node_that_dies_before_each_first_state_is_reported_and_new_settings_are_not()
    {
        NetworkStatus status = null;
        for (int turn = 0; turn <= 3; turn++)
        {
            foreach ((string node, bool online) in Names.SelectMany(node => new[] { (node, false), (node, true) }).Where(_ => turn > 0))
            {
                _roster.TryHear(new StatusMessage("home", node, online), TestClock.At(10 * turn), out _);
            }

            status = Judge(id => id == 6 ? null : Hearing(id, 1, 2, 3, 4, 5) with { Revision = turn + 1 }, second: 10 * turn);
        }

        Problem problem = Assert.Single(status.Problems);
        Assert.Equal((ProblemKind.Restarting, "study"), (problem.Kind, Assert.Single(problem.Nodes)));
    }

    [Theory]
    [InlineData("temperature,humidity", 0, 0, "no humidity, so a change in it")]
    [InlineData("temperature,humidity", 0, 2, null)]
    [InlineData("temperature", 0, 0, null)]
    [InlineData("temperature,humidity", 1, 2, "attic gives no humidity, so a reading above 70 %")]
    [InlineData("temperature,humidity", 2, 2, null)]
    public void A_threshold_or_limit_that_none_of_its_nodes_can_measure_is_a_problem(string quantity, int withLimit, int withHumidity, string? text)
    {
        NetworkStatus status = Judge(id => Hearing(id, 1, 2, 3, 4, 5, 6) with
        {
            Settings = new Dictionary<string, string> { ["quantity"] = quantity },
            Limits = id <= withLimit ? [new("humidity", "up", 70, false)] : null,
            Readings = new(21, id == withHumidity ? 50 : null),
        });

        Assert.Equal(text is null ? 0 : 1, status.Problems.Count);
        Assert.All(status.Problems, problem => Assert.Contains(text, problem.Text));
    }

    private static NodeState Hearing(int id, params int[] heard)
    {
        Neighbour[] neighbours = [.. heard.Where(other => other != id && other is >= 1 and <= 6).Select(other => new Neighbour(other, 0.1))];
        return new() { Id = id, Reading = 20, Threshold = 7.1, IntervalSeconds = 5, LiveNodes = neighbours.Length + 1, Neighbours = neighbours };
    }

    private static NodeState Apart(int id) => id == 3
        ? Hearing(id) with { OtherSettingsIds = [1, 2, 4, 5, 6] }
        : Hearing(id, 1, 2, 4, 5, 6) with { OtherSettingsIds = [3] };

    private NetworkStatus Judge(Func<int, NodeState> stateOf, double second = 0)
    {
        Moment now = TestClock.At(second);
        foreach (int id in Enumerable.Range(1, Names.Length).Where(id => stateOf(id) is not null))
        {
            _roster.TryHear(new StateMessage("home", Names[id - 1], stateOf(id)), now, out _);
        }

        return NetworkStatus.Judge("home", _roster.Status("home", now), NetworkRecord.Empty, []);
    }
}
