using RcFirmware.Core.Board;

namespace RcFirmware.Core.Tests.Board;

public sealed class StaggerTests
{
    [Theory]
    [InlineData(1000, 1000)]
    [InlineData(60_000, 5000)]
    public void Boards_that_start_together_spread_evenly_over_a_slot_or_five_seconds(int slotMs, int spanMs)
    {
        var seeds = new Random(1);

        var tenths = Enumerable.Range(0, 1000).CountBy(_ => Stagger.DelayMs(slotMs, seeds.NextInt64()) * 10 / spanMs).ToDictionary();

        // Each count is binomial, with a mean of 100 and a deviation of 9.5.
        Assert.Equal(Enumerable.Range(0, 10), tenths.Keys.Order());
        Assert.All(tenths.Values, count => Assert.InRange(count, 62, 138));
    }
}
