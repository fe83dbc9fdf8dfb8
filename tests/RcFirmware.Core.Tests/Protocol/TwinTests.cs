using RcFirmware.Core.Membership;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Tests.Protocol;

public class TwinTests
{
    [Theory]
    [InlineData(15, false)]
    [InlineData(16, true)]
    public void A_node_that_has_just_booted_does_not_take_its_former_tosses_for_a_twin(int beaconsSinceBoot, bool benched)
    {
        var conflicts = new Conflicts(1, new Timing(new DetectionSettings(SettingsFile.Empty)), new SeededRandom(1));
        for (int beacon = 0; beacon < beaconsSinceBoot; beacon++)
        {
            conflicts.Review(stillLive: true, now: 0);
        }

        byte[] headsOfOne = new byte[Frame.MaxBytes];
        headsOfOne[BeaconFrame.Heads] = 0b10;
        for (int epoch = 0; epoch < 80; epoch += 4)
        {
            conflicts.Toss(epoch, epoch + 4);
            conflicts.Hear(headsOfOne, now: 0);
        }

        Assert.Equal(benched, conflicts.IsSuspended);
    }
}
