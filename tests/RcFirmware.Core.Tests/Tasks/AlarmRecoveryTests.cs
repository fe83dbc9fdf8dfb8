using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Simulation.Networks;

namespace RcFirmware.Core.Tests.Tasks;

/// <summary>What an earlier alarm, fault or restart leaves behind must not spoil the next report.</summary>
public class AlarmRecoveryTests
{
    // The threshold is far above the ceiling that holds a sum in alarm, as it is for a stated change.
    [Fact]
    public void A_rise_that_goes_on_just_as_its_alarm_ends_is_in_alarm_again() =>
        Assert.All(Enumerable.Range(1, 20), seed =>
        {
            // The allowed slope is 0.025 a slot.
            const double Fast = 0.075;
            const double Slow = 0.022;
            var room = new Room("baseline = 4; shift = 2; clip = 20; threshold = 300", nodes: 5, seed: seed);
            double level = 0;
            void Rise(double slope, int mostSlots, Func<bool> until)
            {
                for (int slot = 0; !until(); slot++)
                {
                    Assert.True(slot < mostSlots, $"Nothing came of {mostSlots} slots at {slope}.");
                    level += slope;
                    room.Run(1, (_, _) => level);
                }
            }

            Rise(Fast, 60, until: room.Network.AllAlarmed);
            Rise(Slow, 500, until: () => !room.Network.AllAlarmed());
            Rise(Fast, 60, until: () => room.Alarms.Length == 2);
        });

    [Fact]
    public void An_alarm_outlasts_the_failure_of_every_sensor_and_ends_when_they_read_again()
    {
        Room room = new Room("").Run(10, (_, _) => 2);

        Assert.True(room.Run(200, (_, _) => double.NaN).Network.AllAlarmed());
        Assert.False(room.Run(60, (_, _) => 2).Network.IsAlarmed);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_node_that_restarts_in_an_alarm_measures_its_change_from_its_own_level(bool resumes)
    {
        static double Rise(int node, int slot) => 0.03 * slot;
        Room room = new Room("").Run(40, Rise);
        SimulatedBoard board = room.Network.Boards[(room.Network.Decisions[0].First + 1) % 3];
        byte[] saved = board.Node.Save();

        board.Reboot();
        board.Node.Resume(resumes ? saved : []);
        room.Run(100, Rise);

        // The room has risen by 3 °C since the restart, and by 4.2 °C in all.
        Assert.Equal(Outcome.ChangeUp, board.Node.Alarm);
        Assert.InRange(board.Node.AlarmChange, 0.5, 4.5);
    }

    [Fact]
    public void The_last_reading_of_a_dead_sensor_does_not_hide_a_fire()
    {
        static double Change(int node, int slot) => node switch
        {
            0 => slot == 0 ? 25 : double.NaN,
            1 when slot >= 70 => 10,
            _ => 0.03 * Math.Max(slot - 10, 0),
        };

        Assert.Equal(1, new Room("").Run(90, Change).Larger);
    }

    [Fact]
    public void A_leap_during_a_survey_is_no_alarm_when_a_threshold_comes()
    {
        Room room = new Room("statistic = bank; threshold = 1e9; lone-threshold = 1e9").Run(100, (_, _) => 5);

        room.Network.Apply(Bench.File($"{Room.Settings}; statistic = bank"));

        Assert.Empty(room.Run(20, (_, _) => 5).Alarms);
    }

    [Fact]
    public void A_sensor_that_is_off_scale_stays_so_under_new_settings()
    {
        const string Fixed = "mean = 21; baseline = 0";
        static double Change(int node, int slot) => node == 0 ? 2 : 0;
        Room room = new Room(Fixed).Run(150, Change);
        Node node = room.Network.Boards[0].Node;
        Assert.Equal((Health.OffScale, false), (node.Health, room.Network.IsAlarmed));

        room.Network.Apply(Bench.File($"{Room.Settings}; {Fixed}; sigma = 0.11"));
        room.Run(10, Change);

        Assert.Equal((Health.OffScale, false), (node.Health, room.Network.IsAlarmed));
    }

    [Fact]
    public void An_error_value_of_zero_is_a_fault_from_the_first_reading()
    {
        var settings = new NodeSettings(Bench.File($"{Room.Settings}; error-value = 0; node-id = 1; key = none"));
        var sensor = new Conditioner(settings.Sensor);

        for (int slot = 0; slot < 3; slot++)
        {
            sensor.Take(0);
        }

        Assert.Equal(Health.OutOfRange, sensor.State);
    }
}
