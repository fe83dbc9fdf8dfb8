using System.Buffers;
using System.Text;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Bridge;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Tests;

public sealed class BridgeRosterTests
{
    private readonly BridgeRoster _roster = new();

    [Fact]
    public void A_sensor_s_own_last_report_is_shown_until_its_bridge_falls_silent()
    {
        var note = new Note("z/valve", "Left out.");
        Assert.True(Hear(new BridgeReport(BridgeReport.CurrentFormat, [new("hall", "z/hall", 3600, null)], [note]).ToJson()));

        BridgeStatus bridge = Assert.Single(_roster.Status(TestClock.At(30)));
        Assert.Equal(("home", TestClock.Start.AddHours(-1), note), (bridge.Network, bridge.Sensors[0].LastReport, bridge.Notes[0]));
        Assert.Empty(_roster.Status(TestClock.At(61)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("""{"format":1}""")]
    [InlineData("""{"format":2,"sensors":[],"notes":[]}""")]
    [InlineData("""{"format":1,"sensors":[null],"notes":[]}""")]
    public void Anything_else_on_its_topic_is_refused(string payload) => Assert.False(Hear(payload));

    private bool Hear(string payload) => _roster.TryHear("rcnet-bridge/home", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(payload)), TestClock.At(0));
}
