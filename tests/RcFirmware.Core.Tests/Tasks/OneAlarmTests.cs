using RcFirmware.Core.Decisions;

namespace RcFirmware.Core.Tests.Tasks;

public class OneAlarmTests
{
    private const Outcome Up = Outcome.ChangeUp;
    private const Outcome Down = Outcome.ChangeDown;

    public static TheoryData<string> Statistics => ["sum", "bank", "hybrid", "hybrid; rule = totals", "hybrid; drift = 128"];

    [Theory]
    [MemberData(nameof(Statistics))]
    public void Sensors_that_move_opposite_ways_give_at_most_one_alarm_each_way(string statistic) => ForSeeds(seed =>
    {
        int rising = 4 + (seed % 2);
        Room room = new Room("statistic = " + statistic, 8, seed).Run(200, (node, slot) => (node < rising ? 3 : -2.5) * Room.Ramp(slot, 25));

        Assert.InRange(room.Alarms.Length, 1, 2);
        Assert.Distinct(room.Alarms);
        Assert.False(room.Network.IsAlarmed);
    });

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_rise_of_any_steepness_is_one_alarm_and_its_end_is_no_fall(string statistic) => ForSeeds(seed =>
    {
        (double size, int slots) = new[] { (1.0, 1), (35, 1), (30, 10), (50, 60), (6, 120), (2, 20) }[seed % 6];
        Room room = new Room("statistic = " + statistic, 5, seed).Run(400, (node, slot) => size * (1 - (0.1 * node)) * Room.Ramp(slot, slots));

        Assert.Equal([Up], room.Alarms);
        Assert.False(room.Network.IsAlarmed);
    });

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_much_larger_change_during_an_alarm_is_reported_once(string statistic) => ForSeeds(seed =>
    {
        Room room = new Room("alarm-hold = 30; statistic = " + statistic, seed: seed).Run(200, (_, slot) => slot < 12 ? 0.9 : 8);

        Assert.Equal([Up, Up], room.Alarms);
        Assert.Equal((14, 1), (room.Slots[1], room.Larger));
    });

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_change_that_comes_back_after_its_opposite_is_reported_again(string statistic) => ForSeeds(seed =>
        Assert.Equal([Up, Down, Up], new Room("statistic = " + statistic, seed: seed).Run(200, (_, slot) => slot is >= 40 and < 80 ? 0 : 3).Alarms));

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_step_that_reaches_the_nodes_one_after_another_is_one_alarm(string statistic) => ForSeeds(seed =>
    {
        double size = new[] { 1.2, 5, 35 }[seed % 3];
        Room room = new Room("statistic = " + statistic, 8, seed).Run(150, (node, slot) => slot >= 2 * node ? size : 0);
        Assert.True(room.Alarms is [Up], $"Alarms in slots {string.Join(", ", room.Slots)}, of which {room.Larger} larger.");
    });

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_fire_at_one_node_is_reported_during_a_small_alarm_from_another(string statistic) => ForSeeds(seed =>
    {
        Room room = new Room("alarm-hold = 60; statistic = " + statistic, seed: seed)
            .Run(40, (node, slot) => node == 2 ? (slot >= 30 ? 20 : 0) : 0.06 * slot);

        Assert.Equal([Up, Up], room.Alarms);
        Assert.Equal((32, 2), (room.Slots[1], room.Network.Decisions[1].First));
    });

    [Theory]
    [MemberData(nameof(Statistics))]
    public void A_change_with_a_long_tail_is_one_alarm_until_it_is_slower_than_the_allowed_slope(string statistic) => ForSeeds(seed =>
    {
        static double Settling(int slot) => slot < 0 ? 0 : 5 * (1 - Math.Exp(-slot / 15.0));
        Room room = new Room("statistic = " + statistic, 5, seed).Run(55, (_, slot) => Settling(slot));
        Assert.True(room.Network.IsAlarmed);

        // Its slope falls below half a σ in 8 slots at slot 60. A lone sum then needs some 50 slots to reach zero.
        Assert.False(room.Run(95, (_, slot) => Settling(slot)).Network.IsAlarmed);
        Assert.Equal([Up, Up], room.Run(200, (_, slot) => Settling(slot) + Settling(slot - 151)).Alarms);
    });

    [Theory]
    [InlineData("sum")]
    [InlineData("bank")]
    public void An_alarm_ends_soon_after_a_large_step_despite_a_long_baseline_and_a_high_threshold(string statistic)
    {
        Room room = new Room($"statistic = {statistic}; baseline = 32; threshold = 500; lone-threshold = 500").Run(10, (_, _) => 35);
        Assert.True(room.Network.IsAlarmed);

        Assert.False(room.Run(70, (_, _) => 35).Network.IsAlarmed);
    }

    [Fact]
    public void A_fire_in_the_tail_of_a_small_change_is_one_more_alarm_though_its_node_is_outvoted()
    {
        static double Warmth(int slot) => (2 * (1 - Math.Exp(-slot / 15.0))) + Math.Clamp(0.5 * (slot - 50), 0, 50);
        Room room = new Room("rule = totals; statistic = hybrid", 16).Run(250, (node, slot) => node == 0 ? Warmth(slot) : 0);

        Assert.Equal([Up, Up], room.Alarms);
    }

    [Fact]
    public void Each_node_says_how_far_its_own_reading_moved()
    {
        Room room = new Room("statistic = hybrid").Run(12, (node, _) => new[] { 4.0, 1.5, 0 }[node]);

        double[] changes = [.. room.Network.Running().Select(node => node.AlarmChange)];
        Assert.All(changes.Zip([4.0, 1.5, 0]), pair => Assert.Equal(pair.Second, pair.First, tolerance: 0.25));
        Assert.InRange(room.Network.Boards[0].Node.LatestDecision.Change, 3.7, 4.3);
    }

    // This drift leaves readings 1.6 σ below the baseline.
    [Theory]
    [InlineData(0.6, 1)]
    [InlineData(0, 0)]
    public void In_a_room_that_cools_a_small_rise_is_found_and_the_end_of_the_cooling_is_none(double step, int alarms) => ForSeeds(seed =>
    {
        var room = new Room("drift = 64; direction = up", 5, seed);
        room.Run(400, (_, slot) => (-0.02 * Math.Min(slot, 300)) + (slot >= 200 ? step : 0));

        Assert.Equal(alarms, room.Alarms.Length);
        Assert.All(room.Slots, slot => Assert.InRange(slot, 200, 208));
    });

    private static void ForSeeds(Action<int> test) => Assert.All(Enumerable.Range(1, 12), test);
}
