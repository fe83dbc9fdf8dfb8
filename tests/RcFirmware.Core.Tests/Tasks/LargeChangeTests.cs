using CsCheck;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;

namespace RcFirmware.Core.Tests.Tasks;

public class LargeChangeTests
{
    private static readonly string[] Statistics = ["sum", "bank", "hybrid", "sum; rule = totals", "hybrid; drift = 64", "sum; baseline = 0; mean = 21"];

    // Both runs have the same noise, losses and clocks. Sizes reach the ends of the BME280's range.
    [Fact]
    public void A_larger_change_is_never_found_later() => Gen.Select(
        Gen.OneOfConst(Statistics), Gen.Enum<Readings>(), Gen.Double[-1.2, 4.09].Array[2], Gen.Bool, Gen.Bool, Gen.Int[1, 1000]).ForEach(400, drawn =>
        {
            (string statistic, Readings kind, double[] logSizes, bool atOne, bool falls, int seed) = drawn;
            int Delay(double size)
            {
                Room room = new Room("statistic = " + statistic, seed: seed, kind: kind)
                    .Run(40, (node, _) => atOne && node > 0 ? 0 : (falls ? -size : size));
                Outcome wanted = falls ? Outcome.ChangeDown : Outcome.ChangeUp;
                return room.Slots.Where((_, index) => room.Alarms[index] == wanted).DefaultIfEmpty(int.MaxValue).First();
            }

            double larger = Math.Exp(logSizes.Max());
            int delay = Delay(larger);
            Assert.InRange(delay, 0, Delay(Math.Exp(logSizes.Min())));
            Assert.True(larger < 1.6 || delay <= 2, $"A leap of {larger} took {delay} slots.");
        });

    [Theory]
    [InlineData("sum")]
    [InlineData("bank")]
    [InlineData("sum; rule = totals")]
    public void A_leap_at_two_nodes_of_twenty_is_an_alarm_however_high_the_threshold(string statistic)
    {
        Room room = new Room($"statistic = {statistic}; threshold = 8000; lone-threshold = 8000", 20).Run(100, (node, _) => node < 2 ? 35 : 0);

        Assert.Equal([Outcome.ChangeUp], room.Alarms);
        Assert.Equal([2], room.Slots);
    }

    [Fact]
    public void A_change_beyond_the_clip_is_reported_before_the_sensor_is_taken_for_off_scale() =>
        Assert.Equal([29], new Room("baseline = 0; mean = 21; threshold = 8000").Run(100, (_, _) => 0.85).Slots.Take(1));

    [Theory]
    [InlineData("statistic = hybrid")]
    [InlineData("statistic = hybrid; shift = 3; clip = 100; threshold = 24")]
    [InlineData("rule = totals")]
    public void Single_glitches_raise_no_alarm(string settings) =>
        Assert.Empty(new Room(settings).Run(3000, (node, slot) => slot % 37 == node * 7 ? (slot % 2 == 0 ? 64 : -40) : 0).Alarms);

    [Fact]
    public void A_burst_of_glitches_raises_no_alarm_and_a_real_leap_in_it_still_does()
    {
        double Burst(int node, int slot) => node == 0 && slot >= 0 && (slot == 0 || slot % 30 >= 27) ? 10 : 0;
        Room room = new Room("statistic = hybrid").Run(140, Burst);
        Assert.Empty(room.Alarms);

        Assert.InRange(Assert.Single(room.Run(20, (node, _) => node == 0 ? 30 : 0).Slots), 140, 145);
    }

    [Fact]
    public void A_fire_that_leaves_the_sensors_range_in_its_second_reading_is_an_alarm() =>
        Assert.Equal([2], new Room("threshold = 8000").Run(20, (node, slot) => node == 0 ? 40 * (slot + 1) : 0).Slots);

    [Fact]
    public void A_sensor_that_is_off_scale_still_reports_a_fire()
    {
        Room room = new Room("baseline = 0; mean = 21; statistic = bank").Run(200, (node, slot) => node == 0 ? (slot < 150 ? 0.9 : 35) : 0);

        Assert.Equal([Outcome.ChangeUp, Outcome.ChangeUp], room.Alarms);
        Assert.Equal(152, room.Slots[1]);
    }

    [Fact]
    public void A_leap_during_a_stall_is_an_alarm()
    {
        var room = new Room("statistic = bank", nodes: 1);
        room.Network.Boards[0].Node.SkipSlots(30);

        Assert.Equal([Outcome.ChangeUp], room.Run(20, (_, _) => 10).Alarms);
    }

    [Fact]
    public void A_sensor_that_is_seldom_heard_reports_a_leap() =>
        Assert.Equal([140], new Room("", nodes: 1).Run(200, (_, slot) => slot % 20 != 0 ? double.NaN : (slot < 100 ? 0 : 35)).Slots);

    [Fact]
    public void A_leap_the_way_that_raises_no_alarm_shows_in_the_health()
    {
        Room room = new Room("direction = up").Run(20, (node, _) => node == 0 ? -20 : 0);

        Assert.Empty(room.Alarms);
        Assert.Equal([Health.Leap, Health.Ok, Health.Ok], room.Network.Running().Select(node => node.Health));
    }

    [Fact]
    public void A_node_that_is_still_looking_for_its_network_raises_the_alarm_for_a_leap()
    {
        var room = new Room("statistic = bank", nodes: 1);
        room.Network.Boards[0].Reboot();

        Assert.Equal([7], room.Run(20, (_, slot) => slot < 5 ? 0 : 30).Slots);
    }
}
