using CsCheck;
using RcFirmware.Core.Decisions;

namespace RcFirmware.Core.Tests.Tasks;

/// <summary>Settings such as release 0.2 stored, with their drift, on movements that go on for hours.</summary>
public class LongMovementTests
{
    private const double Sigma = 0.1;

    [Fact]
    public void A_movement_beyond_the_shift_is_one_alarm_its_own_way_for_as_long_as_it_lasts() => Gen.Select(
        Gen.OneOfConst(4.0, 10), Gen.OneOfConst(4, 30), Gen.Double[1.5, 6], Gen.Bool, Gen.Bool, Gen.Int[1, 1000]).ForEach(40, drawn =>
        {
            (double shift, int baseline, double shifts, bool falls, bool fromBoot, int seed) = drawn;

            // A steady slope keeps readings so many shifts from the baseline.
            double slope = (falls ? -1 : 1) * shifts * shift * Sigma / baseline;
            int slots = 20 * baseline;
            var room = new Room(
                $"statistic = hybrid; shift = {shift}; clip = {3 * shift}; baseline = {baseline}; drift = {4 * baseline}; "
                    + "slot = 8s; threshold = 80; lone-threshold = 80; min-reading = -1000; max-reading = 1000",
                seed: seed);
            if (fromBoot)
            {
                Array.ForEach([.. room.Network.Running()], node => node.RestartBaseline());
            }

            double Moved(int node, int slot) => slope * Math.Min(slot, slots);
            int foundBy = (3 * baseline) + 10;
            room.Run(foundBy, Moved);
            for (int slot = foundBy; slot < slots; slot++)
            {
                Assert.True(room.Run(1, Moved).Network.IsAlarmed, $"No alarm stood in slot {slot}.");
            }

            Assert.False(room.Run((4 * baseline) + 40, Moved).Network.IsAlarmed);
            Assert.Equal([falls ? Outcome.ChangeDown : Outcome.ChangeUp], room.Run(slots, Moved).Alarms);
        });

    [Fact]
    public void A_slow_movement_that_is_in_alarm_is_not_learnt_as_drift()
    {
        // Readings are 1.6 σ from the baseline, all of which could be drift.
        Room room = new Room("drift = 64", nodes: 5).Run(600, (_, slot) => 0.02 * slot);

        Assert.Equal([Outcome.ChangeUp], room.Alarms);
        Assert.True(room.Network.IsAlarmed);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(400)]
    public void While_the_movement_goes_on_the_statistic_stands_at_twice_the_threshold(double threshold) => Assert.All(
        new Room($"shift = 2; threshold = {threshold * 4}").Run(200, (_, slot) => 0.1 * slot).Network.Running(),
        node => Assert.Equal(2, node.Statistic / node.Threshold, tolerance: 0.01));
}
