using RcFirmware.Core.Settings;
using RcFirmware.Core.Updates;
using RcFirmware.Desktop;
using static RcFirmware.Core.Tests.Updates.Published;

namespace RcFirmware.Core.Tests.Updates;

public class RemoteSettingsTests
{
    private const double OwnThreshold = 25;

    private SettingsFile _own = SettingsFile.Parse(
        $"network = site\nnode-id = 1\nkey = {Key}\nbroker = broker.test\nremote-settings = on\nthreshold = 25\nshift = 3", "rcnet.conf");

    private Flash _flash = new();
    private Flash _before;
    private RemoteSettings _remote;
    private SettingsFile _running;

    public RemoteSettingsTests() => Boot();

    public static IEnumerable<object[]> TearsAndHistories =>
        from tear in Enum.GetValues<Tear>() from earlier in Enumerable.Range(0, 3) select new object[] { tear, earlier };

    [Theory]
    [MemberData(nameof(TearsAndHistories))]
    public void Power_lost_at_any_point_leaves_the_last_good_settings_or_the_new_ones(Tear tear, int earlier)
    {
        double good = earlier == 0 ? OwnThreshold : 100 + earlier;
        HashSet<double> outcomes = [];
        for (int steps = 0; CutShort(tear, earlier, steps, () => Take(Numbered(9))); steps++)
        {
            double after = Boot();
            outcomes.Add(after);
            Enumerable.Range(1, earlier).ToList().ForEach(old => Receive(Numbered(old)));
            Assert.False(_remote.HasUpdate, $"a replay was taken after step {steps}");

            // The broker still holds the message.
            Assert.Equal(109, Take(Numbered(9)));
        }

        Assert.Equal([good, 109], outcomes.Order());
    }

    [Theory]
    [InlineData(Tear.Truncated, 0)]
    [InlineData(Tear.OverOldBytes, 2)]
    [InlineData(Tear.Erased, 1)]
    [InlineData(Tear.RolledBack, 2)]
    public void Power_lost_at_any_point_of_giving_up_bad_settings_still_ends_in_the_last_good_ones(Tear tear, int earlier)
    {
        int steps = 0;
        for (; CutShort(tear, earlier, steps, TakeFailing); steps++)
        {
            Boot();
            TakeFailing();
            Assert.Equal(earlier == 0 ? OwnThreshold : 100 + earlier, Boot());
        }

        Assert.True(steps > Numbered(9).Length);

        void TakeFailing()
        {
            Receive(Numbered(9));
            if (Boot() == 109)
            {
                Assert.True(_remote.Fail("no memory"));
            }
        }
    }

    [Fact]
    public void A_forged_replayed_older_or_truncated_message_changes_nothing_across_reboots()
    {
        Take(Numbered(5));
        byte[] next = Numbered(6);
        byte[][] bad =
        [
            Numbered(5), Numbered(4), Message(5, "threshold = 1"), Message(-1, "threshold = 1"), [.. next, (byte)'\n'],
            Message(6, "threshold = 1", key: new string('8', 64)),
            Message(6, "threshold = 1", node: "node-2"),
            Message(6, "threshold = 1", network: "other"),
            Message(6, "threshold = 1\n#" + new string('x', SettingsMessage.MaxBytes)),
            .. Enumerable.Range(0, next.Length).Select(length => next[..length]),
            .. Enumerable.Range(0, next.Length).Select(at => next.Select((value, place) => (byte)(place == at ? value ^ 1 : value)).ToArray()),
        ];

        int writes = _flash.Writes;
        for (int boot = 0; boot < 2; boot++)
        {
            Array.ForEach(bad, Receive);
            Assert.Equal((false, writes, 105), (_remote.HasUpdate, _flash.Writes, Boot()));
        }

        Assert.Equal(106, Take(next));
    }

    [Fact]
    public void Nothing_but_detection_sensing_survey_and_reporting_may_change()
    {
        string[] fixedKeys = [.. SettingKeys.All().Where(key =>
            key.Split('-') is ["wifi" or "broker" or "node" or "remote", ..] or [_, "pin" or "active"]
            || key is "key" or "network" or "link" or "port" or "peers" or "chip" or "sensor-address")];
        Assert.True(fixedKeys.Length >= 23);
        foreach (string key in fixedKeys.SelectMany(key => new[] { key, $"{key}.node-1" }))
        {
            Receive(Message(1, $"threshold = 9\n{key} = 1"));
            Assert.Contains($"{key.Split('.')[0]} cannot be changed over the air", _remote.RefusedReason);
        }

        Assert.Equal(0, _flash.Writes);
        Take(Message(1, "survey = on\nstate-every = 9s\nhome-assistant = on\nsigma = 0.5\nslot = 2s\nquantity = humidity"));
        var settings = new StationSettings(_running);
        Assert.Equal((true, 9000, 0.5, 2000), (settings.Survey, settings.Broker.StateEveryMs, settings.Node.Sensor.Sigma, settings.Node.Detection.SlotMs));
    }

    [Theory]
    [InlineData("threshold = -1", "threshold must be a number")]
    [InlineData("sigma = 2", "threshold is missing")]
    [InlineData("threshold = 9\nfuture = 1", "unknown key 'future'")]
    public void Settings_that_no_node_could_run_are_refused_with_the_reason(string settings, string reason)
    {
        Receive(Message(3, settings));

        Assert.Equal((3, false), (_remote.RefusedRevision, _remote.HasUpdate));
        Assert.Contains(reason, _remote.RefusedReason);
    }

    [Fact]
    public void Settings_that_hang_the_node_get_three_starts_and_are_not_taken_again()
    {
        Take(Numbered(1));
        Receive(Numbered(2));

        Assert.Equal([102, 102, 102, 101, 101], Enumerable.Range(0, 5).Select(_ => Boot()).ToArray());
        Receive(Numbered(2));
        Assert.Equal((2, false), (_remote.RefusedRevision, _remote.HasUpdate));
        Assert.Contains("three times", _remote.RefusedReason);
        Assert.False(_remote.Fail("not the fault of settings that have proved themselves"));
        Assert.Equal((103, null), (Take(Numbered(3)), _remote.RefusedReason));
    }

    [Fact]
    public void A_revision_that_met_three_power_cuts_is_tried_again_when_it_is_sent_on_purpose()
    {
        Take(Numbered(1));
        Receive(Numbered(2));
        Assert.Equal([102, 102, 102, 101], Enumerable.Range(0, 4).Select(_ => Boot()).ToArray());

        _remote.Receive(Numbered(2), retained: false);
        Assert.Equal((true, null), (_remote.HasUpdate, _remote.RefusedReason));

        // The last good one is still there to return to.
        Assert.Equal(102, Boot());
        Assert.True(_remote.Fail("no memory"));
        Assert.Equal(101, Boot());
    }

    [Fact]
    public void Revisions_that_follow_one_another_on_trial_never_displace_the_last_good_one()
    {
        Take(Numbered(1));
        foreach (int revision in new[] { 2, 3, 4 })
        {
            Receive(Numbered(revision));
            Assert.Equal(100 + revision, Boot());
        }

        Assert.True(_remote.Fail("no memory"));
        Assert.Equal((101, "it failed to start: no memory"), (Boot(), _remote.RefusedReason));
    }

    [Fact]
    public void A_trial_ends_well_without_the_broker_too()
    {
        Receive(Numbered(1));
        Boot();
        _remote.Review(60_000, online: false);

        Assert.All(Enumerable.Range(0, 5), _ => Assert.Equal(101, Boot()));
    }

    [Theory]
    [InlineData("no space")]
    [InlineData("out of memory")]
    public void A_full_flash_or_heap_is_reported_and_changes_nothing(string cause)
    {
        Take(Numbered(1));
        _flash.Error = cause == "no space" ? new IOException(cause) : new InsufficientMemoryException();
        Receive(Numbered(2));

        Assert.Equal("it could not be stored: " + cause, _remote.RefusedReason);
        Assert.Equal(101, Boot());
    }

    [Fact]
    public void A_revision_does_not_inherit_the_standing_of_its_number_in_an_earlier_network()
    {
        Receive(Numbered(2));
        Boot();
        _remote.Fail("no memory");
        _own = _own.With("network", "other");
        Boot();

        Assert.Equal(31, Take(Message(2, "threshold = 31", network: "other")));
    }

    [Fact]
    public void A_revision_is_whole_but_leaves_flags_for_keys_that_it_lacks()
    {
        _own = _own.With("stuck-slots", "77").With("threshold", "8");

        Assert.Equal(101, Take(Numbered(1)));
        Assert.Equal((null, "77", "broker.test"), (_running.Text("shift"), _running.Text("stuck-slots"), _running.Text("broker")));
    }

    [Fact]
    public void A_file_deployed_by_cable_outranks_what_was_published_before_it()
    {
        Take(Numbered(3));
        _own = _own.With("revision", "4");
        Assert.Equal(OwnThreshold, Boot());
        Assert.Equal([OwnThreshold, 105], [Take(Numbered(4)), Take(Numbered(5))]);
    }

    // Runs the steps of an update until the power fails, and restores it. Says whether it did fail.
    private bool CutShort(Tear tear, int earlier, int steps, Action update)
    {
        if (steps == 0)
        {
            Enumerable.Range(1, earlier).ToList().ForEach(revision => Take(Numbered(revision)));
            _before = _flash;
        }

        _flash = _before.Copy(tear, steps);
        Boot();
        update();
        bool cut = _flash.StepsLeft == 0;
        _flash.StepsLeft = int.MaxValue;
        return cut;
    }

    // Receives, restarts and runs through the trial. Gives the threshold in force.
    private double Take(byte[] message)
    {
        Receive(message);
        double threshold = Boot();
        _remote.Review(5000, online: true);
        return threshold;
    }

    private void Receive(byte[] message) => _remote.Receive(message, retained: true);

    private double Boot()
    {
        _remote = RemoteSettings.Open(_own, _flash, new DesktopFrameMac(Convert.FromHexString(Key)));
        _running = _remote.Start(_own);
        return Literal.Number(_running.Text("threshold") ?? "");
    }
}
