using RcFirmware.Core.Board;

namespace RcFirmware.Core.Tests.Board;

public sealed class WifiFieldReportTests
{
    private const int Minute = 60;
    private const int Hour = 3600;

    private readonly FakeWifi _wifi = new();
    private readonly WifiKeeper _keeper;
    private long _uptimeMs;

    public WifiFieldReportTests() => _keeper = new WifiKeeper(_wifi, seed: 1);

    // https://github.com/nanoframework/Home/issues/1549
    [Fact]
    public void Retrying_with_no_access_point_at_boot_goes_on_with_backoff_though_each_attempt_throws()
    {
        Run(1);
        Assert.Equal(1, _wifi.Joins);
        Run(4 * Minute);
        Assert.InRange(_wifi.Joins, 3, 4);
        Run(10 * Hour);
        Assert.InRange(_wifi.Joins, 10 * 2, (10 * 4) + 8);
        Assert.False(_keeper.IsOnline);

        _wifi.HasAccessPoint = true;
        Run((30 * Minute) + 2);
        Assert.True(_keeper.IsOnline);
    }

    // https://github.com/stuartpittaway/diyBMSv4ESP32/issues/187
    [Fact]
    public void Wifi_that_is_shut_down_every_night_is_rejoined_every_morning_until_a_reboot_falls_due_by_day()
    {
        _wifi.HasAccessPoint = true;
        int nights = 0;
        for (Run(Hour); !_keeper.NeedsReboot && nights < 10; nights++)
        {
            (_wifi.HasAccessPoint, _wifi.IsConnected) = (false, false);
            Run(8 * Hour);
            Assert.Equal((false, false), (_keeper.IsOnline, _keeper.NeedsReboot));

            _wifi.HasAccessPoint = true;
            Run(Hour);
            Assert.True(_keeper.IsOnline);
        }

        Assert.InRange(nights, 2, 4);
    }

    [Fact]
    public void An_outage_that_never_ends_leads_to_a_reboot_before_the_firmware_s_leak_matters()
    {
        Run(24 * Hour);
        Assert.False(_keeper.NeedsReboot);
        Run(48 * Hour);
        Assert.True(_keeper.NeedsReboot);
    }

    [Fact]
    public void A_short_outage_is_left_to_the_firmware_and_a_stored_network_is_not_trusted()
    {
        (_wifi.HasAccessPoint, _wifi.IsConnected) = (true, true);
        Run(Hour);
        _wifi.IsConnected = false;
        Run(30);
        _wifi.IsConnected = true;
        Run(Hour);

        Assert.Equal((1, true), (_wifi.Joins, _keeper.IsOnline));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_failed_socket_shows_an_outage_at_once_and_invents_none(bool stillConnected)
    {
        _wifi.HasAccessPoint = true;
        Run(10);

        _wifi.IsConnected = stillConnected;
        _keeper.Recheck();

        Assert.Equal(stillConnected, _keeper.IsOnline);
    }

    private void Run(int seconds)
    {
        for (long end = _uptimeMs + (1000L * seconds); _uptimeMs < end;)
        {
            _uptimeMs += _keeper.Poll(_uptimeMs);
        }
    }

    /// <summary>The worst case: it never rejoins by itself.</summary>
    private sealed class FakeWifi : IWifi
    {
        public bool HasAccessPoint { get; set; }

        public bool IsConnected { get; set; }

        public int Joins { get; private set; }

        public void Join()
        {
            Joins++;
            IsConnected = HasAccessPoint ? true : throw new InvalidOperationException();
        }
    }
}
