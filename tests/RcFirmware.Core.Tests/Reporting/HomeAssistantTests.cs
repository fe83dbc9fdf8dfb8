using System.Text.Json;
using System.Text.RegularExpressions;
using RcFirmware.Core.Settings;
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

        Assert.Equal(["alarm", "change", "reading", result, "liveNodes", "health"], Keys(components));
        Assert.All(components.EnumerateObject().Where(component => component.Name != "change"), component =>
        {
            Assert.Equal(component.Name == "alarm" ? "binary_sensor" : "sensor", component.Value.GetProperty("platform").GetString());
            Assert.Contains(Regex.Match(component.Value.GetProperty("value_template").GetString(), @"^\{\{value_json\.(\w+)\}\}$").Groups[1].Value, Keys(state.Json));
        });
        Assert.Equal("°C", components.GetProperty("reading").GetProperty("unit_of_measurement").GetString());
        Assert.Equal(12, announcements.SelectMany(each => each["components"].EnumerateObject()).DistinctBy(each => each.Value.GetProperty("unique_id").GetString()).Count());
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
    public void An_alarm_that_came_and_went_in_an_outage_is_an_event_even_for_a_Home_Assistant_that_returns_last()
    {
        Site site = new Site(1, "home-assistant=on").Join();
        JsonElement entity = site.Broker.On("/config")[0]["components"].GetProperty("change");
        string topic = entity.GetProperty("state_topic").GetString();
        site.Broker.Mood = BrokerMood.Unreachable;
        site.Change().Broker.Mood = BrokerMood.Well;
        FakeBroker.Publication first = site.Run(120).Broker.On(topic)[0];
        Assert.False(site.Broker.On("/state")[^1]["alarm"].GetBoolean());

        site.Broker.Received.Clear();
        site.Broker.Forward("homeassistant/status", "online"u8.ToArray());
        FakeBroker.Publication repeat = Assert.Single(site.Run(60).Broker.On(topic));

        // homeassistant/components/mqtt/event.py drops a retained event, and one of a type that was not announced.
        Assert.Equal(("event", """["up","down"]"""), (entity.GetProperty("platform").GetString(), entity.GetProperty("event_types").GetRawText()));
        Assert.All([first, repeat], sent => Assert.Equal(("up", false), (sent["event_type"].GetString(), sent.Retained)));
        Assert.Equal(first["id"].GetString(), repeat["id"].GetString());
        Assert.InRange(repeat["ageSeconds"].GetInt32(), 200, 260);
    }

    [Fact]
    public void A_quantity_is_announced_once_the_sensor_gives_it_and_the_released_entities_keep_their_ids()
    {
        Site site = new Site(1, "home-assistant=on", "quantity=temperature").Run(3);
        site.First.OtherLevels[Quantity.Humidity] = 40;
        JsonElement[] announced = [.. site.Run(3).Broker.On("/config").Select(config => config["components"])];
        JsonElement humidity = announced[^1].GetProperty("humidity");

        Assert.Equal(["humidity"], Keys(announced[^1]).Except(Keys(announced[0])));
        Assert.Equal(("%", "{{value_json.readings.humidity}}"), (humidity.GetProperty("unit_of_measurement").GetString(), humidity.GetProperty("value_template").GetString()));
        Assert.Equal(40, site.Broker.On("/state")[^1]["readings"].GetProperty("humidity").GetDouble(), tolerance: 5);
        Assert.All(
            ["alarm", "reading", "statistic", "liveNodes", "health"],
            id => Assert.Matches($"^rcnet-[0-9A-F]{{8}}-1-{id}$", announced[^1].GetProperty(id).GetProperty("unique_id").GetString()));
    }

    [Fact]
    public void A_decision_that_is_no_alarm_is_no_event()
    {
        Site site = new Site(1, "home-assistant=on", "task=fss", "samples=20").Join();
        Assert.NotEmpty(site.Broker.On("/decision"));
        Assert.Empty(site.Broker.On("/event"));
    }

    [Fact]
    public void Nothing_is_announced_unless_asked() => Assert.Equal(["status", "state"], new Site(1).Run(2).Broker.Received.Select(message => message.Topic.Split('/')[^1]));

    private static IEnumerable<string> Keys(JsonElement json) => json.EnumerateObject().Select(field => field.Name);
}
