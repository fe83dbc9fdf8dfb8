using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Board;

/// <summary>Stations that use the board's MQTT connection, against a real Mosquitto.</summary>
public sealed class MqttBrokerTests : IDisposable, ISensor
{
    private readonly List<(Station Station, DesktopBrokerClient Client)> _boards = [];

    public double Read() => 1013 + (Environment.TickCount64 % 7 / 100.0);

    public void Dispose() => _boards.ForEach(board => board.Client.Close());

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_boards_log_in_find_each_other_and_return_after_the_broker_does(bool tls)
    {
        using Mosquitto broker = await Mosquitto.StartAsync("pässword", tls);
        string login = $"broker-user = {Mosquitto.User}\nbroker-password = pässword\n" + (tls ? $"broker-ca = {broker.CaFile}\n" : "");
        Station[] stations = [Add(broker, login + "node-id = 1"), Add(broker, login + "node-id = 2\nnode-name = Küche 🌡")];
        await Until(() => stations.All(station => station.Reporter.IsOnline && station.Node.LiveNodes == 2));

        broker.Kill();
        await Until(() => stations.All(station => station.Reporter.Failure is not null));
        await broker.RestartAsync();

        await Until(() => stations.All(station => station.Reporter.IsOnline));
    }

    [SkippableFact]
    public async Task A_wrong_password_is_named()
    {
        using Mosquitto broker = await Mosquitto.StartAsync("right");

        Station station = Add(broker, $"broker-user = {Mosquitto.User}\nbroker-password = wrong");

        Assert.Equal("the broker refused the user or the password", await FirstFailure(station));
    }

    [SkippableFact]
    public async Task A_wrong_authority_is_named()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(tls: true);
        using var folder = new ScratchFolder();

        Station station = Add(broker, "broker-ca = " + TestAuthority.Create(folder).CaFile);

        Assert.StartsWith("the TLS handshake failed", await FirstFailure(station), StringComparison.Ordinal);
    }

    private Station Add(Mosquitto broker, string lines)
    {
        string site = $"broker = {broker.Address}\nlink = mqtt\nslot = 100ms\nhome-assistant = on\n";
        var settings = new StationSettings(BoardFile.Parse(site + lines));
        var client = new DesktopBrokerClient(settings.Broker);
        _boards.Add((new Station(settings, this, null, client, null, _boards.Count), client));
        return _boards[^1].Station;
    }

    private async Task<string> FirstFailure(Station station)
    {
        await Until(() => station.Reporter.Failure is not null);
        return station.Reporter.Failure;
    }

    private Task Until(Func<bool> condition) => Wait.UntilAsync(() =>
    {
        foreach ((Station station, _) in _boards)
        {
            station.Poll(Environment.TickCount64);
            station.Reporter.Poll(Environment.TickCount64);
        }

        return condition();
    });
}
