using RcFirmware.Core.Decisions;

namespace RcFirmware.Core.Tests.Tasks;

public class OwnThresholdTests
{
    [Theory]
    [InlineData("threshold = 400; fall-factor = 0.04", 0)]
    [InlineData("statistic = bank; lone-threshold = 400; lone-fall-factor = 0.03", 0)]
    [InlineData("threshold = 400; rise-factor = 0.04", 1)]
    public void Each_direction_has_its_own_threshold(string settings, int found) => Assert.Equal(
        [found == 0 ? Outcome.ChangeDown : Outcome.ChangeUp],
        new Room(settings).Run(200, (_, slot) => slot < 100 ? 0.6 : 0).Alarms);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 0)]
    public void A_lone_sum_ignores_slopes_below_half_its_own_shift(double loneShift, int alarms) => Assert.Equal(
        alarms,
        new Room($"statistic = hybrid; lone-shift = {loneShift}; threshold = 1000", nodes: 6).Run(300, (node, slot) => node == 0 ? 0.015 * slot : 0).Alarms.Length);

    [Theory]
    [InlineData("", 0)]
    [InlineData("; lone-shift = 1", 1)]
    public void A_lone_sum_with_its_own_shift_counts_a_reading_beyond_the_clip_in_full(string settings, int alarms) => Assert.Equal(
        alarms,
        new Room("statistic = hybrid; baseline = 1; leap = 1000; lone-threshold = 40" + settings).Run(40, (node, slot) => node == 0 ? 9 * Room.Ramp(slot, 3) : 0).Alarms.Length);

    // A step of 5 σ adds about 22 to the sum for each node.
    [Theory]
    [InlineData(2, 10, 1)]
    [InlineData(8, 10, 1)]
    [InlineData(8, 40, 0)]
    public void A_threshold_for_each_node_finds_the_same_change_in_any_network(int nodes, double threshold, int alarms) => Assert.Equal(
        alarms, new Room($"threshold-per-node = on; threshold = {threshold}", nodes).Run(60, (_, _) => 0.5).Alarms.Length);
}
