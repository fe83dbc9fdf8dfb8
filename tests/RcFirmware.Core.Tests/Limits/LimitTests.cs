using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Tasks;
using RcFirmware.Core.Wire;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Limits;

/// <summary>Thermometers at 21 °C, with a noise of 0.1 °C.</summary>
public class LimitTests
{
    private const string Uncalibrated = "threshold = 1e9; lone-threshold = 1e9";

    [Theory]
    [InlineData("alarm-above = 22.3", 1, Outcome.ChangeUp, 22.3)]
    [InlineData("alarm-below = 19.7", -1, Outcome.ChangeDown, 19.7)]
    [InlineData("alarm-above = 22.3; rule = totals", 1, Outcome.ChangeUp, 22.3)]
    [InlineData("alarm-above = 22.3; statistic = bank", 1, Outcome.ChangeUp, 22.3)]
    public void A_slow_drift_past_a_limit_is_one_alarm_on_every_node(
        string settings, int sign, Outcome outcome, double limit)
    {
        Room room = new Room($"{Uncalibrated}; {settings}").Run(2500, (_, slot) => sign * slot / 1000.0);

        // The true level crosses in slot 1300. Noise brings that forward by up to 2.5 σ.
        Assert.InRange(Assert.Single(room.Slots), 1050, 1330);
        Assert.All(room.Network.Running(), node =>
        {
            Assert.Equal(outcome, node.Alarm);
            Assert.Equal((limit, 0), (node.LatestDecision.Limit, node.LatestDecision.Statistic));
            Assert.Equal(1, node.LimitsPassed);
        });
    }

    [Fact]
    public void It_stands_until_the_last_reading_is_back_and_then_can_come_again()
    {
        Room room = new Room($"{Uncalibrated}; alarm-above = 25").Run(30, (_, _) => 5);
        int first = room.Network.Decisions[0].First;
        int last = (first + 1) % 3;

        Assert.True(room.Run(300, (node, _) => node == last ? 5 : 0).Network.AllAlarmed());
        Assert.False(room.Run(40, (_, _) => 0).Network.IsAlarmed);
        Assert.Single(room.Alarms);
        Assert.Equal(2, room.Run(30, (_, _) => 5).Alarms.Length);
    }

    [Theory]
    [InlineData(Readings.Smooth)]
    [InlineData(Readings.Coarse)]
    public void A_reading_that_hovers_at_the_limit_does_not_chatter(Readings kind) =>
        Assert.Single(new Room($"{Uncalibrated}; alarm-above = 22.05", kind: kind).Run(5000, (_, _) => 1.05).Alarms);

    [Theory]
    [InlineData(60, 2)]
    [InlineData(558, 50)]
    [InlineData(49, 50)]
    [InlineData(double.NaN, 50)]
    public void Wild_impossible_or_missing_readings_raise_none(double change, int slots) => Assert.Empty(
        new Room($"{Uncalibrated}; alarm-above = 25; error-value = 70")
            .Run(100, (_, slot) => slot < slots ? change : 0).Alarms);

    [Fact]
    public void A_fire_that_leaves_the_sensors_range_in_its_second_reading_has_passed_the_limit() => Assert.Equal(
        [Outcome.ChangeUp],
        new Room($"{Uncalibrated}; alarm-above = 50").Run(20, (_, slot) => slot == 0 ? 40 : 100).Alarms);

    [Fact]
    public void A_sensor_that_fails_past_its_limit_keeps_the_alarm()
    {
        Room room = new Room($"{Uncalibrated}; alarm-above = 25").Run(300, (_, slot) => slot < 20 ? 5 : double.NaN);
        Assert.True(room.Network.AllAlarmed());
    }

    [Fact]
    public void A_held_report_does_not_confirm_itself_and_a_lone_node_does_not_wait_for_a_network()
    {
        var node = new Node(Settings("quantity = temperature; alarm-above = 25"), new Nobody(), null, 1);
        double[] warm = [double.NaN, 30, double.NaN, double.NaN];
        node.Slot(warm);
        for (int slot = 0; slot < 20; slot++)
        {
            node.Slot(warm, 1 << (int)Quantity.Temperature);
        }

        Assert.Equal(Outcome.None, node.Alarm);
        node.Slot(warm);
        Assert.Equal(Outcome.ChangeUp, node.Alarm);
    }

    [Fact]
    public void A_limit_is_told_during_a_standing_rise()
    {
        Room room = new Room("alarm-above = 25").Run(100, (_, slot) => slot / 20.0);
        Assert.Equal([null, 25], room.Network.Decisions.Where(each => !each.IsLarger).Select(each => each.Limit));
    }

    [Fact]
    public void Changes_are_told_while_a_limit_stands_and_do_not_end_it()
    {
        var room = new Room("alarm-above = 25; direction = up");
        double Level(int node, int slot) => node switch
        {
            0 => Math.Min(slot / 250.0, 5),
            _ => (slot > 1400 ? 1 : 0) + (slot > 1600 ? 1 : 0),
        };

        room.Run(1100, Level);
        for (int slot = 1100; slot < 1800; slot++)
        {
            Assert.True(room.Run(1, Level).Network.AllAlarmed(), $"slot {slot}");
        }

        Assert.Equal([25, null, null], room.Network.Decisions.Select(decision => decision.Limit));
    }

    [Fact]
    public void Each_node_with_a_limit_of_its_own_has_its_own_alarm()
    {
        NetworkPlan plan = Bench.Plan("", nodes: 3) with
        {
            Names = ["a", "b", "c"],
            Settings = SettingsFile.Parse("alarm-above = 5\nalarm-above.b = 5\nalarm-above.c = none", "test"),
        };
        SimulatedNetwork network = plan.Formed();

        network.Run(30, (node, _) => node == 0 ? 6 : 0);
        network.Run(30, (_, _) => 6);

        Assert.Equal([0, 1], network.Decisions.Select(decision => decision.First));
    }

    [Fact]
    public void A_common_limit_is_told_again_when_another_node_passes_it_hours_later()
    {
        SimulatedNetwork network = Bench.Plan("slot = 10min; alarm-above = 5", nodes: 3).Formed();

        network.Run(12, (node, _) => node == 0 ? 6 : 0);
        network.Run(36, (node, _) => node <= 1 ? 6 : 0);
        network.Run(12, (_, _) => 6);

        Assert.Equal([0, 2], network.Decisions.Select(decision => decision.First));
    }

    [Fact]
    public void A_restart_or_new_settings_raise_no_second_alarm()
    {
        Room room = new Room($"{Uncalibrated}; alarm-above = 25").Run(30, (node, _) => node == 0 ? 5 : 0);
        SimulatedBoard board = room.Network.Boards[0];

        Assert.True(board.Node.TryApply(board.Node.Settings));
        Assert.True(room.Run(50, (node, _) => node == 0 ? 5 : 0).Network.AllAlarmed());
        Assert.Single(room.Alarms);

        board.Reboot();
        Assert.True(room.Run(200, (node, _) => node == 0 ? 5 : 0).Network.AllAlarmed());
        Assert.InRange(room.Alarms.Length, 1, 2);
    }

    // The last release checks a beacon's length and outcome, and looks in the heard set only for its own id.
    [Fact]
    public void A_limit_travels_as_a_change_that_the_last_release_accepts()
    {
        var room = new Room($"{Uncalibrated}; alarm-below = -15.125");
        byte[] beacon = [];
        room.Network.Air.Tap = (sender, frame) =>
            beacon = sender == 0 && (FrameKind)frame[Frame.Kind] == FrameKind.Beacon ? frame.ToArray() : beacon;

        room.Run(30, (node, _) => node == 0 ? -40 : 0);

        Assert.Equal((int)Outcome.ChangeDown, beacon[BeaconFrame.Outcome]);
        Assert.Equal(-1_000_015_125, BitConverter.ToInt32(beacon, BeaconFrame.Statistic));
        Assert.Equal(1, beacon[BeaconFrame.Heard] & 1);
    }

    [Theory]
    [InlineData("alarm-above = warm", "must be a number")]
    [InlineData("alarm-above = 0.0004", "three decimals")]
    [InlineData("alarm-above = 2; alarm-below = 8", "must be higher than alarm-below")]
    [InlineData("quantity = temperature; alarm-below = -70", "min-reading")]
    [InlineData("quantity = temperature,humidity; alarm-above = 30", "must name its quantities")]
    [InlineData("quantity = temperature; alarm-above = humidity:70", "not watched")]
    [InlineData("task = sprt; alarm-above = 1", "task = page")]
    public void A_limit_that_could_not_work_is_refused(string settings, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Settings(settings)).Message);

    [Fact]
    public void Each_quantity_has_its_own()
    {
        NodeSettings settings = Settings(
            "quantity = temperature,humidity; alarm-above = humidity:70; alarm-below = temperature:2,humidity:20");

        Assert.Equal(
            ["Temperature Down 2", "Humidity Up 70", "Humidity Down 20"],
            settings.Limits.Select(limit => $"{limit.Quantity} {limit.Direction} {limit.Value}"));
    }

    private static NodeSettings Settings(string lines) => new(Bench.File($"node-id = 1; key = none; {lines}"));

    private sealed class Nobody : INodeHost
    {
        public void Send(int recipient, byte[] frame, int length)
        {
        }

        public void Decided(Decision decision)
        {
        }
    }
}
