using System.Text;
using RcFirmware.Core.Decisions;
using RcFirmware.SelfTest;

namespace RcFirmware.Core.Tests.SelfTest;

public sealed class SelfTestTests
{
    [Fact]
    public void The_desktop_computes_the_digest_that_boards_expect()
    {
        var digest = new Digest();
        Array.ForEach(Scenario.All(), scenario => scenario.Run(digest));
        new LoneStation(digest).Run();

        Assert.True(
            digest.ToString() == Program.ExpectedDigest,
            $"The digest is now {digest}. If Core was meant to change, pin it in the self-test and rerun that on the interpreter.");
    }

    [Fact]
    public void The_station_publishes_a_decision_under_its_own_name()
    {
        var station = new LoneStation(new Digest());
        station.Run();

        Assert.Contains("\"first\":\"Küche/温度 🌡\"", Encoding.UTF8.GetString(station.LastDecision), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_scenario_reaches_the_result_it_is_there_for()
    {
        Assert.All(Scenario.All(), scenario =>
        {
            scenario.Run(new Digest());
            Outcome[] reached = [.. Enum.GetValues<Outcome>().Where(outcome => scenario.Outcomes[(int)outcome] > 0)];
            if (scenario.Name.StartsWith("estimate", StringComparison.Ordinal))
            {
                Assert.Equal(22.5, scenario.Statistic, tolerance: 0.15);
            }
            else if (scenario.Name.StartsWith("page", StringComparison.Ordinal))
            {
                Assert.Contains(scenario.Name.EndsWith("down", StringComparison.Ordinal) ? Outcome.ChangeDown : Outcome.ChangeUp, reached);
            }
            else
            {
                Assert.Equal([Outcome.H0, Outcome.H1], reached);
            }
        });
    }
}
