using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;
using RcFirmware.Testing;

namespace RcFirmware.Analysis.Tests.Surveys;

public sealed class RecordingCalibratorTests : IDisposable
{
    private const int Nodes = 4;
    private const double Noise = 0.05;
    private const int IntervalSlots = 500;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Sigma_is_the_deviation_about_the_moving_baseline_whatever_the_glitches()
    {
        const int Slots = 4000;
        Func<int, int, double> noise = White(1);
        RecordingCalibration calibration = Calibrate(Record(Slots, (node, slot) => slot == 2000 ? 85 : noise(node, slot)), "baseline = 8\ndrift = 0\nstatistic = sum");

        // A moving average with weight 1/N adds 1/(2N - 1) of the noise's variance. The glitch leaves the baseline alone.
        double expected = Noise * Math.Sqrt(1 + (1.0 / 15));
        Assert.All(calibration.Quantities[0].Sensors, sensor => Assert.Equal(expected, sensor.Sigma, tolerance: 4 * expected / Math.Sqrt(2 * Slots)));
        Assert.Null(calibration.Quantities[0].Drift);
        Assert.Null(calibration.Quantities[0].Page.OutlierSlot);
    }

    [Theory]
    [InlineData("sum\nbaseline = 8")]
    [InlineData("bank\nbaseline = 16")]
    [InlineData("hybrid")]
    public void Correlated_rounded_drifting_readings_keep_the_promised_rate(string statistic)
    {
        const int Promised = 60;
        RecordingCalibration calibration = Calibrate(Record(30 * IntervalSlots, Room(1)), $"statistic = {statistic}");
        int alarms = Play(Record(Promised * IntervalSlots, Room(2)), calibration).Alarms.Count;

        // No more than a Poisson count of the promised mean allows; and not so few that the threshold is simply huge.
        Assert.InRange(alarms, Promised / 5, Promised + (2 * Math.Sqrt(Promised)));
        Assert.False(calibration.IsExtrapolated);
        Assert.InRange(calibration.Quantities[0].Drift.Correlation, 0.5, 1);
    }

    [Fact]
    public void The_smallest_change_reported_is_found_in_other_readings_and_a_third_of_it_is_not()
    {
        const int Steps = 40;
        const int Apart = 400;
        RecordingCalibration calibration = Calibrate(Record(3000, White(1)), "direction = up", intervalSlots: 20_000);
        DetectableChange step = calibration.Quantities[0].Page.Sensitivity.Step;
        int[] delays = Delays(step.Size);

        // Nine in ten of 40 is 36, with a standard error of 3 when the 30 trials behind the claim are counted in.
        Assert.InRange(delays.Length, 27, Steps);
        Assert.Equal(step.DelaySlots, delays.Order().ElementAt(delays.Length / 2), tolerance: 3);
        Assert.InRange(Delays(step.Size / 3).Length, 0, Steps / 4);
        Assert.True(calibration.IsExtrapolated);

        int[] Delays(double size)
        {
            Func<int, int, double> noise = White(2);
            Recording stairs = Record((Steps + 1) * Apart, (node, slot) => noise(node, slot) + (size * (slot / Apart)));
            return [.. Play(stairs, calibration).Alarms.Select(alarm => alarm.Slot % Apart).Where(delay => delay < 64)];
        }
    }

    [Fact]
    public void A_short_survey_of_coarse_sensors_still_finds_a_slow_warming()
    {
        // 0.3 degrees in 15 minutes, read in steps of 0.1: each slot adds a fortieth of the noise.
        const int Warmings = 8;
        const int Apart = 900;
        const int RiseSlots = 225;
        static double Coarse(double reading) => Math.Round(reading, 1);
        static double Warmth(int slot) => 0.3 * ((slot / Apart) + Math.Clamp(((slot % Apart) - (Apart / 2.0)) / RiseSlots, 0, 1));

        (Func<int, int, double> quiet, Func<int, int, double> noise) = (White(1), White(2));
        RecordingCalibration calibration = Calibrate(Record(1800, (node, slot) => Coarse(quiet(node, slot))), "direction = up", intervalSlots: 21_600);
        int[] alarms = [.. Play(Record(Warmings * Apart, (node, slot) => Coarse(noise(node, slot) + Warmth(slot))), calibration).Alarms.Select(alarm => alarm.Slot)];

        Assert.Equal(Warmings, alarms.Where(slot => slot % Apart is >= Apart / 2 and < (Apart / 2) + RiseSlots).DistinctBy(slot => slot / Apart).Count());
        Assert.InRange(alarms.Count(slot => slot % Apart < Apart / 2), 0, 1);
    }

    [Fact]
    public void A_short_survey_that_only_cools_raises_no_alarm_when_the_site_warms_as_fast()
    {
        (Func<int, int, double> quiet, Func<int, int, double> noise) = (White(1), White(2));
        RecordingCalibration calibration = Calibrate(Record(1000, (node, slot) => quiet(node, slot) - (0.0015 * slot)), "direction = up", intervalSlots: 21_600);

        Assert.Empty(Play(Record(3000, (node, slot) => noise(node, slot) + (0.0015 * slot)), calibration).Alarms);
    }

    [Fact]
    public void An_event_in_the_quiet_recording_is_pointed_out()
    {
        Func<int, int, double> noise = White(1);
        RecordingCalibration calibration = Calibrate(Record(3000, (node, slot) => noise(node, slot) + (slot >= 1500 ? 0.3 : 0)), "statistic = sum");

        Assert.InRange(calibration.Quantities[0].Page.OutlierSlot.Value, 1500, 1600);
    }

    [Fact]
    public void Several_events_do_not_hide_one_another()
    {
        Func<int, int, double> noise = White(1);
        RecordingCalibration calibration = Calibrate(Record(2000, (node, slot) => noise(node, slot) + (0.3 * (slot / 400))), "statistic = sum\nbaseline = 8\nshift = 1");

        Assert.InRange(calibration.Quantities[0].Page.OutlierSlot.Value % 400, 0, 50);
    }

    [Fact]
    public void A_new_level_after_a_gap_is_no_alarm_but_the_same_step_without_one_is()
    {
        RecordingCalibration calibration = Calibrate(Record(1000, White(1)), "statistic = sum", intervalSlots: 100_000);
        Func<int, int, double> noise = White(2);
        double Stepped(int node, int slot) => noise(node, slot) - (slot >= 200 ? 0.3 : 0);

        Assert.Empty(Play(Record(400, Stepped, gapAtSlot: 200), calibration).Alarms);
        Alarm alarm = Assert.Single(Play(Record(400, Stepped), calibration).Alarms);
        Assert.Equal(Direction.Down, alarm.Direction);
        Assert.InRange(alarm.Slot, 200, 210);
    }

    [Fact]
    public void A_flat_sensor_borrows_the_others_sigma_and_all_flat_is_refused()
    {
        Func<int, int, double> noise = White(1);
        RecordingCalibration calibration = Calibrate(Record(500, (node, slot) => node == 0 ? 20 : noise(node, slot)), "statistic = sum");

        Assert.Equal(calibration.Quantities[0].Sensors.Skip(1).Select(sensor => sensor.Sigma).Order().ElementAt(1), calibration.Quantities[0].Sensors[0].Sigma);
        Assert.Contains("too flat", Assert.Throws<InputException>(() => Calibrate(Record(500, (_, _) => 20))).Message);
    }

    [Fact]
    public void A_fixed_baseline_learns_each_level_whatever_the_glitches()
    {
        Func<int, int, double> noise = White(1);
        RecordingCalibration calibration = Calibrate(Record(900, (node, slot) => slot == 400 ? -127 : noise(node, slot)), "task = sprt");

        Assert.Null(calibration.Quantities[0].Page);
        Assert.Equal(22, calibration.Settings.With("node-name", "n2").Number("mean", 0, 0, 100), tolerance: 4 * Noise / Math.Sqrt(900));
    }

    [Theory]
    [InlineData(0.3, 15)]
    [InlineData(0.5, 1)]
    [InlineData(10, 60)]
    public void The_change_that_matters_is_found_in_other_readings_and_a_third_of_it_is_ignored(double size, int overSlots)
    {
        const int Changes = 20;
        const int Apart = 500;
        var goal = new ChangeGoal(size, overSlots);
        RecordingCalibration calibration = Calibrate(Record(3000, Room(1)), "direction = up", 20_000, goal);

        // Nine in ten of 20 is 18, with a standard error of 1.3.
        Assert.True(calibration.Quantities[0].Page.Goal.IsMet);
        Assert.InRange(Found(size, overSlots), 16, Changes);
        Assert.InRange(Found(size / 3, overSlots) + Found(size / 3, 1), 0, 3);

        int Found(double change, int slots)
        {
            Func<int, int, double> room = Room(2);
            double Stairs(int slot) => change * ((slot / Apart) + Math.Clamp(((slot % Apart) - 299.0) / slots, 0, 1));
            return Play(Record(Changes * Apart, (node, slot) => room(node, slot) + Stairs(slot)), calibration).Alarms
                .Where(alarm => alarm.Slot % Apart >= 300 && alarm.Slot % Apart < 300 + goal.HorizonSlots)
                .DistinctBy(alarm => alarm.Slot / Apart).Count();
        }
    }

    [Fact]
    public void A_site_that_is_too_noisy_gives_a_size_that_is_possible()
    {
        Recording survey = Record(2000, White(1));
        GoalResult result = Calibrate(survey, "", 20_000, new ChangeGoal(0.02, 15)).Quantities[0].Page.Goal;

        Assert.False(result.IsMet);
        Assert.InRange(result.Possible.Size, Noise, 6 * Noise);
        Assert.True(Calibrate(survey, "", 20_000, new ChangeGoal(result.Possible.Size, 15)).Quantities[0].Page.Goal.IsMet);
    }

    [Theory]
    [InlineData(300, 1, -127, 0, Flaw.Glitch)]
    [InlineData(300, 2, 85, 0, Flaw.Glitch)]
    [InlineData(300, 300, -144.3, 0, Flaw.Dead)]
    [InlineData(600, 300, -148, 1, Flaw.Dead)]
    [InlineData(0, 500, 26, 0, Flaw.Dead)]
    [InlineData(300, 300, 20.01, 0, Flaw.Dead)]
    public void Glitches_and_dead_stretches_are_set_aside_and_named(int first, int slots, double value, double jitter, Flaw flaw)
    {
        Func<int, int, double> noise = White(1);
        double Flawed(int node, int slot) => node == 0 && slot >= first && slot < first + slots
            ? value + (jitter * (noise(node, slot) - 20))
            : noise(node, slot);
        QuantityCalibration learnt = Calibrate(Record(900, Flawed), "baseline = 8\ndrift = 0\nshift = 1\nstatistic = sum").Quantities[0];

        SetAside named = Assert.Single(learnt.SetAside);
        Assert.Equal(("n0", flaw, first, first + slots - 1), (named.Node, named.Flaw, named.FirstSlot, named.LastSlot));
        Assert.Equal(20, learnt.Sensors[0].Mean, tolerance: 4 * Noise / Math.Sqrt(900 - slots));
        Assert.Equal(Noise * Math.Sqrt(16 / 15.0), learnt.Sensors[0].Sigma, tolerance: 4 * Noise / Math.Sqrt(2 * (900 - slots)));
    }

    [Fact]
    public void A_steep_rise_to_a_believable_level_is_not_set_aside()
    {
        Func<int, int, double> noise = White(1);
        Recording survey = Record(600, (node, slot) => noise(node, slot) + Math.Clamp(2 * (slot - 300), 0, 6));

        Assert.Empty(Calibrate(survey, "baseline = 8\ndrift = 0\nshift = 1\nstatistic = sum").Quantities[0].SetAside);
    }

    [Fact]
    public void A_survey_that_cools_costs_no_more_than_the_readings_lag()
    {
        double Smallest(double slope)
        {
            Func<int, int, double> noise = White(1);
            Recording survey = Record(2000, (node, slot) => noise(node, slot) - (slope * slot));
            return Calibrate(survey, "baseline = 8", 5000).Quantities[0].Page.Sensitivity.Step.Size;
        }

        // The readings lag one noise below their baseline, and a rise counts only above it. A step's score halves in 5 slots.
        Assert.InRange(Smallest(Noise / 8) - Smallest(0), 0, 2 * Noise);
    }

    private static Func<int, int, double> White(int seed)
    {
        var rng = new Rng(seed);
        return (node, _) => 20 + node + (Noise * rng.Gaussian());
    }

    // Each sensor wanders by itself and with the room, and is read to 0.02.
    private static Func<int, int, double> Room(int seed)
    {
        var rng = new Rng(seed);
        (double shared, double[] own) = (0, new double[Nodes]);
        return (node, _) =>
        {
            shared = node == 0 ? (0.998 * shared) + (0.006 * rng.Gaussian()) : shared;
            own[node] = (0.9 * own[node]) + (0.006 * rng.Gaussian());
            return 0.02 * Math.Round((20 + node + shared + own[node]) / 0.02);
        };
    }

    private static NetworkPlan PlanOf(Recording recording, SettingsFile settings) =>
        new(settings, Topology.Parse("complete", Nodes, 0)) { Names = recording.Nodes, Loss = 0.2 };

    private static RecordingCalibration Calibrate(Recording recording, string settings = "", double intervalSlots = IntervalSlots, ChangeGoal? goal = null) =>
        RecordingCalibrator.Run(recording, PlanOf(recording, SettingsFile.Parse(settings, "test")), intervalSlots, seed: 1, _ => { }, new Dictionary<Quantity, ChangeGoal> { [Quantity.Other] = goal });

    private static Replay Play(Recording recording, RecordingCalibration calibration) => new(recording, PlanOf(recording, calibration.Settings), seed: 2, _ => { });

    private Recording Record(int slots, Func<int, int, double> reading, int gapAtSlot = int.MaxValue)
    {
        IEnumerable<string> rows = Enumerable.Range(0, slots).Select(slot =>
            $"{(4 * slot) + (slot >= gapAtSlot ? 3600 : 0)}," + string.Join(',', Enumerable.Range(0, Nodes).Select(node => $"{reading(node, slot):F5}")));
        return RecordingReader.Read([_folder.Write("a.csv", string.Join('\n', rows.Prepend("seconds,n0,n1,n2,n3")))], new());
    }
}
