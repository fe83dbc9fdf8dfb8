using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests;

public sealed class BridgeTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task Bridged_sensors_survey_take_a_calibration_of_Home_Assistant_s_history_and_raise_one_alarm()
    {
        using var broker = await Mosquitto.StartAsync();
        using Publisher sensors = await Publisher.ConnectAsync(broker);
        await ReportAsync(21);
        using var bridge = new Background(_folder.Root, [
            "bridge", "--broker", broker.Address, "--topic", "zigbee2mqtt/+", "--topic", "tele/+/SENSOR", "--topic", "+/sensor/+/state",
            "--field", "temperature", "--slot", "50ms", "--boards", "site"]);
        await Wait.UntilAsync(() => File.Exists(_folder.PathOf("site/provision.conf")) && File.ReadAllText(_folder.PathOf("site/provision.conf")).Split("node-id").Length == 4);

        // On the common sigma the rise below would go unseen.
        _folder.Write("network.conf", """
            slot = 50ms
            threshold = 10
            mean = 21
            stuck-slots = 1000000
            sigma = 100
            sigma.sensor.living_room_temperature = 0.1
            sigma.sensor.attic_ds18b20_temperature = 0.1
            sigma.sensor.hall_temperature = 0.1
            """);
        Rcnet.Result published = Rcnet.Run(_folder.Root, "provision", "--out", "site", "--config", "network.conf", "--publish").Succeeded();
        await bridge.SaysAsync("came over the air: it now detects");
        Assert.DoesNotContain("warning", published.Error);
        Assert.DoesNotContain("ALARM", bridge.Output);

        await ReportAsync(21.3);
        await bridge.SaysAsync("ALARM: change up in round 1");
        await sensors.SendAsync("tele/attic/LWT", "Offline");
        await bridge.SaysAsync("Health of attic: no-reading");
        Assert.Single(bridge.Output.Split('\n'), line => line.Contains("ALARM"));

        Task ReportAsync(double celsius) => Task.WhenAll(
            sensors.SendAsync("zigbee2mqtt/Living Room", new { temperature = celsius }, retain: true),
            sensors.SendAsync("tele/attic/SENSOR", $$$"""{"DS18B20":{"Temperature":{{{celsius}}}}}""", retain: true),
            sensors.SendAsync("hall/sensor/temperature/state", celsius, retain: true));
    }

    [Theory]
    [InlineData("--topic z/+", "Give --broker")]
    [InlineData("--topic z/a+ --broker BROKER", "is no MQTT filter")]
    [InlineData("--topic z/+ --broker BROKER --field humidity --quantity temperature", "which --field does not give")]
    [InlineData("--topic z/+ --broker BROKER --field temperature --scale 0", "--scale must be a number other than 0")]
    public void Bad_input_is_named(string flags, string message)
    {
        Rcnet.Result result = Rcnet.Run(_folder.Root, ["bridge", "--for", "0s", .. flags.Replace("BROKER", $"127.0.0.1:{FreePort.Tcp()}").Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }
}
