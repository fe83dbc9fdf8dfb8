using RcFirmware.Analysis.Replaying;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Recordings;
using RcFirmware.Recordings.Reading;
using RcFirmware.Simulation.Networks;
using RcFirmware.Simulation.Topologies;
using RcFirmware.Testing;

namespace RcFirmware.Analysis.Tests.Surveys;

/// <summary>What must hold on any site that has been calibrated for a change. Each seed invents one.</summary>
public sealed class InventedSiteTests : IDisposable
{
    private const int SurveySlots = 1500;
    private const int Onset = 100;

    private readonly ScratchFolder _folder = new();

    public enum Kind
    {
        Noisy,
        Smooth,
        Coarse,
        Irregular,
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Kind.Noisy, 1, 1)]
    [InlineData(Kind.Noisy, 60, 2)]
    [InlineData(Kind.Smooth, 4, 3)]
    [InlineData(Kind.Smooth, 1800, 4)]
    [InlineData(Kind.Coarse, 10, 5)]
    [InlineData(Kind.Coarse, 600, 6)]
    [InlineData(Kind.Irregular, 30, 7)]
    [InlineData(Kind.Irregular, 300, 8)]
    public void Alarms_tell_the_truth_about_changes_of_any_size_and_length(Kind kind, int slotSeconds, int seed)
    {
        var dice = new Rng(seed);
        (int nodes, int overSlots) = (3 + dice.Below(4), 4 + dice.Below(20));
        var goal = new ChangeGoal(1, overSlots);
        Recording survey = Record(SurveySlots, seed, _ => 0);
        NetworkPlan plan = new(SettingsFile.Empty, Topology.Parse("complete", nodes, 0)) { Names = survey.Nodes, Loss = 0.2 };
        RecordingCalibration calibration = RecordingCalibrator.Run(
            survey, plan, 2000, seed, _ => { }, new Dictionary<Quantity, ChangeGoal> { [Quantity.Other] = goal }, measures: false);
        Assert.True(calibration.Quantities[0].Page.Goal.IsMet);

        Assert.All([Direction.Up, Direction.Down], way =>
        {
            double sign = way == Direction.Up ? 1 : -1;

            // A larger change is never later. All runs have the same noise, losses and clocks.
            int[] slots = [.. new[] { 1.3, 2, 4, 10 }.Select(size => Single(way, 200, slot => sign * size * Ramp(slot, overSlots)).Slot)];
            Assert.Equal(slots.OrderDescending(), slots);
            Assert.InRange(slots[0], Onset, Onset + goal.HorizonSlots);

            // A steady movement beyond the stated rate is one alarm, which stands until its end.
            Alarm steady = Single(way, 600, slot => sign * 1.2 * 300 / overSlots * Ramp(slot, 300));
            Assert.InRange(steady.Slot, Onset, Onset + goal.HorizonSlots);
            Assert.InRange(steady.EndSlot.Value, Onset + 300, Onset + 360);
        });

        // No alarm points against the readings.
        Alarm Single(Direction way, int slots, Func<int, double> change)
        {
            Alarm alarm = Assert.Single(new Replay(Record(slots, -seed, change), plan with { Settings = calibration.Settings }, seed, _ => { }).Alarms);
            Assert.Equal(way, alarm.Direction);
            return alarm;
        }

        Recording Record(int slots, int noiseSeed, Func<int, double> change)
        {
            var rng = new Rng(noiseSeed);
            IEnumerable<string> rows =
                from slot in Enumerable.Range(0, slots)
                from node in Enumerable.Range(0, nodes)
                let level = 20 + node + (0.2 * Math.Sin((slot / 40.0) + node)) + change(slot)
                let reading = Read(kind, level, rng.Gaussian())
                where kind != Kind.Irregular || slot == 0 || (slot + node) % 4 == 0 || rng.Below(3) == 0
                select $"{slot * slotSeconds},n{node},{reading:F4}";
            string file = _folder.Write("site.csv", string.Join('\n', rows.Prepend("seconds,node,value")));
            return RecordingReader.Read([file], new() { Slot = TimeSpan.FromSeconds(slotSeconds), Hold = kind == Kind.Irregular });
        }
    }

    private static double Ramp(int slot, int slots) => Math.Clamp((slot - Onset + 1.0) / slots, 0, 1);

    private static double Read(Kind kind, double level, double noise) => kind switch
    {
        Kind.Noisy => level + (0.1 * noise),
        Kind.Coarse => Math.Round(level + (0.01 * noise), 1),
        _ => level + (0.005 * noise),
    };
}
