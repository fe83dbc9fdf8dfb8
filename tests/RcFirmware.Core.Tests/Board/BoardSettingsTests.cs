using System.Text;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Tests.Board;

public sealed class BoardSettingsTests
{
    private const string Least = "node-id = 1\nkey = none\nquantity = pressure\nthreshold = 9\n";

    [Theory]
    [InlineData("ESP32_PSRAM_REV0", 21, 22, 23)]
    [InlineData("ESP32_C3", 6, 7, 5)]
    [InlineData("ESP32_S3_OCTAL", 6, 7, 5)]
    public void The_firmware_s_own_chip_picks_the_default_pins(string target, int sda, int scl, int alarm)
    {
        BoardSettings board = Load("\uFEFF" + Least + "chip = c3\r\nwifi-ssid = Café\r\n", target);

        Assert.Equal(
            (sda, scl, BoardSettings.DefaultLedPin, alarm, "Café"),
            (board.SdaPin, board.SclPin, board.LedPin, board.AlarmPin, board.WifiSsid));
    }

    [Fact]
    public void Outputs_can_be_moved_inverted_or_left_out()
    {
        BoardSettings board = Load(Least + "led-pin = None\nalarm-pin = 48\nalarm-active = low\nsda-pin = 16", "ESP32_S3_QUAD");

        Assert.Equal(
            (BoardSettings.NoPin, 48, 16, false, true),
            (board.LedPin, board.AlarmPin, board.SdaPin, board.LedActiveLow, board.AlarmActiveLow));
    }

    [Fact]
    public void A_file_from_before_these_keys_has_no_oversampling_and_no_heartbeat()
    {
        BoardSettings old = Load(Least, "ESP32_REV0");
        BoardSettings recent = Load(Least + "oversampling = 4\nheartbeat-pin = 25", "ESP32_REV0");

        Assert.Equal((1, BoardSettings.NoPin), (old.Oversampling, old.HeartbeatPin));
        Assert.Equal((4, 25), (recent.Oversampling, recent.HeartbeatPin));
    }

    [Theory]
    [InlineData("heartbeat-pin = 23", "heartbeat-pin shares GPIO 23")]
    [InlineData("oversampling = 3", "oversampling must be one of 1|2|4|8|16")]
    [InlineData("oversampling = 16\nslot = 200ms", "oversampling needs a slot of 226ms or more")]
    [InlineData("sda-pin = 6", "line 5: sda-pin must be one of 2|4|5|13")]
    [InlineData("scl-pin = none", "scl-pin must be one of")]
    [InlineData("alarm-pin = 4", "alarm-pin shares GPIO 4")]
    [InlineData("sensor-address = 76", "auto|0x76|0x77")]
    [InlineData("wifi-ssid = éééééééééééééééé", "wifi-ssid must have 1 to 31 bytes")]
    [InlineData("wifi-password = secret", "wifi-password must have 8 to 63 bytes")]
    public void A_bad_setting_is_named_with_its_file(string line, string message)
    {
        string error = Assert.Throws<InputException>(() => Load(Least + line, "ESP32_REV0")).Message;

        Assert.StartsWith(BoardSettings.FlashFile, error, StringComparison.Ordinal);
        Assert.Contains(message, error, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_board_must_know_what_to_measure() =>
        Assert.Contains(
            "quantity",
            Assert.Throws<InputException>(() => Load(Least.Replace("quantity", "#", StringComparison.Ordinal), "ESP32_C3")).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void Blank_flash_is_bad_settings_and_no_crash(byte fill)
    {
        Assert.Throws<InputException>(() => BoardSettings.Load([], "ESP32_C3"));
        Assert.Throws<InputException>(() => BoardSettings.Load([.. Enumerable.Repeat(fill, 5000)], "ESP32_C3"));
    }

    private static BoardSettings Load(string text, string target) => BoardSettings.Load(Encoding.UTF8.GetBytes(text), target);
}
