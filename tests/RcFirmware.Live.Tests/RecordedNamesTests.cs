using RcFirmware.Live.Boards;

namespace RcFirmware.Live.Tests;

public class RecordedNamesTests
{
    [Theory]
    [InlineData("Living Room", "sensor.living_room_temperature")]
    [InlineData("Küche", "sensor.kuche_temperature")]
    [InlineData("tank", "sensor.tank_ds18b20_temperature")]
    [InlineData("hall/bme280", "sensor.hall_bme280_temperature")]
    [InlineData("pi/Nexus/71", "Nexus/71")]
    [InlineData("living", null)]
    [InlineData("hall", null)]
    public void A_sensor_is_known_by_its_name_in_Home_Assistant_s_history(string sensor, string? entity) => Assert.Equal(entity, RecordedNames.Find(
        sensor,
        [
            "sensor.living_room_humidity", "sensor.living_room_temperature", "sensor.living_room_2_temperature", "sensor.kuche_temperature",
            "sensor.tank_ds18b20_temperature", "sensor.hall_bme280_temperature", "sensor.hall_sht31_temperature", "Nexus/71",
        ],
        ["temperature", "humidity"]));
}
