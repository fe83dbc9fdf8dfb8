using System.Threading.Channels;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Messages;
using RcFirmware.Live.Bridge;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

/// <summary>A bridge's nodes as sensors come and go, on a fake clock with slots of a second.</summary>
public sealed class SensorNodesTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Channel<NodeEvent> _events = Channel.CreateUnbounded<NodeEvent>();
    private readonly Random _random = new(1);
    private SensorNodes _nodes;
    private TimeSpan _now;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a b c", "", "a b c")]
    [InlineData("a b c", "", "a b c d")]
    [InlineData("a b c", "c", "a b d")]
    [InlineData("a b c", "c", "a b")]
    [InlineData("a b c", "a b c", "d e")]
    [InlineData("a b c", "c", "a b c")]
    public void A_rise_is_found_promptly_after_sensors_come_and_go(string before, string cleared, string after)
    {
        Start("z/+");
        Run(60, before, 20);
        Array.ForEach(cleared.Split(' ', StringSplitOptions.RemoveEmptyEntries), name => Hear($"z/{name}", ""));
        Assert.Equal(0, Run(12, after, 20));
        Assert.All(cleared.Length > 0 ? _nodes.Network.Runs : [], run => Assert.Equal(after.Split(' ').Length, run.Station.Node.Weight));

        Assert.Equal(1, Run(5, after, 23));
        Assert.Equal(0, Run(60, after, 23));
        Assert.Equal(after.Split(' '), _nodes.Network.Runs.Select(run => run.Settings.Node.Name));
        Assert.All(_nodes.Network.Runs, run => Assert.Equal(_nodes.Network.Runs.Count, run.Station.Node.LiveNodes));
    }

    [Fact]
    public void Probes_keep_their_names_when_the_bridge_starts_again()
    {
        Start("tele/+/SENSOR");
        Hear("tele/t/SENSOR", """{"DS-1":{"Id":"00A1","Temperature":1},"DS-2":{"Id":"00B2","Temperature":2}}""");
        _nodes.Save();

        Start("tele/+/SENSOR");
        Hear("tele/t/SENSOR", """{"DS":{"Id":"00B2","Temperature":2}}""");
        _nodes.Poll(_now += TimeSpan.FromSeconds(90), detecting: true);
        Assert.Equal(new SensorState("t/DS-2", "tele/t/SENSOR", 90, null), Assert.Single(_nodes.Report().Sensors));
    }

    [Fact]
    public void A_sensor_whose_topic_is_cleared_is_listed_until_it_comes_back()
    {
        Start("z/+");
        Run(2, "a b", 20);
        Hear("z/b", "");
        Run(2, "a", 20);
        Assert.StartsWith("b is no longer watched: z/b was cleared", Assert.Single(_nodes.Report().Notes).Text);

        Run(2, "a b", 20);
        Assert.Empty(_nodes.Report().Notes);
    }

    private void Start(string filter)
    {
        var site = new BridgeSite(SettingsFile.Parse("threshold = 15\nsigma = 0.1\nbaseline = 8\nslot = 1s", "test"), [Quantity.Temperature], folder: null);
        _nodes = new SensorNodes(new BridgeOptions([filter], [Field.Of(Quantity.Temperature)], TimeSpan.FromHours(2)), site, _folder.Root, _events.Writer);
    }

    private void Hear(string topic, string payload) => _nodes.Take(new SensorMessage(topic, payload, Retained: false) { Time = _now });

    // Gives the number of alarms.
    private int Run(int slots, string sensors, double celsius)
    {
        for (int quarter = 0; quarter < 4 * slots; quarter++, _now += TimeSpan.FromMilliseconds(250))
        {
            Array.ForEach(quarter % 4 == 0 ? sensors.Split(' ') : [], name => Hear($"z/{name}", $"{celsius + (0.1 * _random.NextDouble()):0.00}"));
            _nodes.Poll(_now, detecting: true);
        }

        int alarms = 0;
        while (_events.Reader.TryRead(out NodeEvent happened))
        {
            alarms += happened is Decided ? 1 : 0;
        }

        return alarms;
    }
}
