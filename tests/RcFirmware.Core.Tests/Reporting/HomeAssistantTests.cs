using System.Text.Json;
using System.Text.RegularExpressions;
using RcFirmware.Core.Tests.Stations;

namespace RcFirmware.Core.Tests.Reporting;

/// <summary>The rules are those of homeassistant/components/mqtt/schemas.py in home-assistant/core at 0f5c1b5.</summary>
public class HomeAssistantTests
{
    [Theory]
    [InlineData("page", "statistic")]
    [InlineData("estimate", "estimate")]
    public void The_announcement_fits_the_device_schema_and_the_state(string task, string result)
    {
        Site site = new Site(2, "home-assistant=on", "quantity=temperature", $"task={task}").Run(2);
        FakeBroker.Publication[] announcements = site.Broker.On("/config");
        FakeBroker.Publication config = announcements[0];
        FakeBroker.Publication state = site.Broker.On(config["state_topic"].GetString())[^1];
        JsonElement components = config["components"];

        // The schema refuses a key that it does not know, at the root, in the device and in the origin.
        Assert.Matches("^homeassistant/device/[a-zA-Z0-9_-]+/config$", config.Topic);
        Assert.Equal(["device", "origin", "state_topic", "availability_topic", "components"], Keys(config.Json));
        Assert.Equal(["identifiers", "name"], Keys(config["device"]));
        Assert.Equal(["name"], Keys(config["origin"]));
        Assert.Equal("online", site.Broker.On(config["availability_topic"].GetString())[0].Text);

        Assert.Equal(["alarm", "reading", result, "liveNodes", "health"], Keys(components));
        Assert.All(components.EnumerateObject(), component =>
        {
            Assert.Equal(component.Name == "alarm" ? "binary_sensor" : "sensor", component.Value.GetProperty("platform").GetString());
            Assert.Contains(Regex.Match(component.Value.GetProperty("value_template").GetString(), @"^\{\{value_json\.(\w+)\}\}$").Groups[1].Value, Keys(state.Json));
        });
        Assert.Equal("°C", components.GetProperty("reading").GetProperty("unit_of_measurement").GetString());
        Assert.Equal(10, announcements.SelectMany(each => each["components"].EnumerateObject()).DistinctBy(each => each.Value.GetProperty("unique_id").GetString()).Count());
    }

    [Fact]
    public void A_birth_message_brings_the_announcement_again_and_then_a_state()
    {
        Site site = new Site(1, "home-assistant=on", "home-assistant-prefix=ha", "state-every=1h").Run(5);
        site.Broker.Received.Clear();
        site.Broker.Forward("ha/status", "offline"u8.ToArray());
        Assert.Empty(site.Run(5).Broker.Received);

        site.Broker.Forward("ha/status", "online"u8.ToArray());
        Assert.Collection(
            site.Run(5).Broker.Received,
            config => Assert.StartsWith("ha/device/", config.Topic),
            state => Assert.EndsWith("/state", state.Topic));
    }

    [Fact]
    public void Nothing_is_announced_unless_asked() => Assert.Equal(["status", "state"], new Site(1).Run(2).Broker.Received.Select(message => message.Topic.Split('/')[^1]));

    private static IEnumerable<string> Keys(JsonElement json) => json.EnumerateObject().Select(field => field.Name);
}
