using RcFirmware.Analysis.Replaying;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Recordings;
using static RcFirmware.Analysis.Tests.Learning.InventedSite;

namespace RcFirmware.Analysis.Tests.Learning;

public sealed class GoalSettingsTests
{
    [Theory]
    [InlineData(1, 600, true)]
    [InlineData(8, 600, true)]
    [InlineData(8, 600, false)]
    [InlineData(3, 10, true)]
    [InlineData(2, 30, false)]
    public void The_stated_change_is_found_from_the_start_and_a_third_of_it_is_not(int nodes, int slotSeconds, bool counted)
    {
        const int Start = 12;
        var goal = new Goal("2", TimeSpan.FromMinutes(30));
        var slot = TimeSpan.FromSeconds(slotSeconds);
        int over = goal.OverSlots(slot);
        SettingsFile settings = GoalSettings.For(goal, SettingsFile.Empty.With("slot", $"{slotSeconds}s"), counted ? nodes : null);

        IReadOnlyList<Alarm> Alarms(double size)
        {
            Recording recording = Record(nodes, Start + (2 * over) + 20, slot, (_, at) => size * Ramp(at, Start, over));
            return new Replay(recording, Network(recording, settings), seed: 1, _ => { }).Alarms;
        }

        Alarm fall = Assert.Single(Alarms(-2));
        Assert.Equal(Direction.Down, fall.Direction);
        Assert.InRange(fall.Slot, Start, Start + over + 1);
        Assert.Empty(Alarms(2.0 / 3));
    }
}
