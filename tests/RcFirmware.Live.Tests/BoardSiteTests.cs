using RcFirmware.Core;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Live.Mqtt;
using RcFirmware.Testing;

namespace RcFirmware.Live.Tests;

public sealed class BoardSiteTests : IDisposable
{
    // As the first release wrote it, but for the key.
    private static readonly string Released = $"""
        # This file holds secrets. Keep it out of git and logs.
        # It is what rcnet provision remembers. Edit it, and run that again to update the boards' files.
        slot = 50ms
        quantity = temperature
        broker = 127.0.0.1
        wifi-ssid = Home
        wifi-password = hunter2hunter2
        survey = on
        format = 1
        key = {new string('b', 64)}
        node-id.hall = 1
        node-id.attic = 2

        """;

    private readonly ScratchFolder _folder = new();

    public BoardSiteTests() => _folder.Write("provision.conf", Released);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_released_folder_stays_as_it_is_and_only_a_new_board_accepts_settings()
    {
        Edit(settings => settings.Complete([]));
        Assert.Equal(Released, File.ReadAllText(_folder.PathOf("provision.conf")));
        string hall = File.ReadAllText(_folder.PathOf("hall.conf"));

        Edit(settings => settings.Complete(["porch"]));
        Assert.Equal(["porch"], new BoardSite(_folder.Root).Read().Accepting);
        Assert.Equal(hall, File.ReadAllText(_folder.PathOf("hall.conf")));
    }

    [Fact]
    public void Each_change_is_a_higher_revision_and_so_is_going_back()
    {
        var site = new BoardSite(_folder.Root);
        int[] revisions =
        [
            site.Apply(Parse("threshold = 7\nsigma.hall = 0.1\nbroker = elsewhere"), "first"),
            site.Apply(Parse("threshold = 9"), "second", keepSurvey: true),
            site.StartSurvey(),
            site.GoBack(1),
        ];

        Assert.Equal([1, 2, 2, 3], revisions);
        Assert.Equal([("first", false), ("second", true), ("Back to revision 1", false)], site.History().Select(each => (each.Note, each.Survey)));
        SettingsFile hall = SettingsText.Load(_folder.PathOf("hall.conf"));
        Assert.Equal(("7", "0.1", "127.0.0.1"), (hall.Text("threshold"), hall.Text("sigma"), hall.Text("broker")));
        Assert.Throws<InputException>(() => site.Apply(Parse("threshold = -1"), "bad"));
        Assert.Throws<InputException>(() => site.GoBack(8));
        Assert.Equal(3, site.Read().Revision);
    }

    [Fact]
    public void An_edit_by_hand_is_noticed()
    {
        var site = new BoardSite(_folder.Root);
        site.Apply(Parse("threshold = 7"), "first");
        Assert.False(site.IsEditedByHand());

        File.AppendAllText(_folder.PathOf("provision.conf"), "alarm-hold = 20\n");

        Assert.True(site.IsEditedByHand());
    }

    [Fact]
    public async Task A_node_gets_its_own_values_and_no_secret_and_keeps_them_when_the_broker_has_gone()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        Edit(settings => settings.Overlay(Parse($"remote-settings = on\nlink = mqtt\nbroker = {broker.Address}").ToArray(), []));
        var site = new BoardSite(_folder.Root);
        SettingsFile own = SettingsText.Load(_folder.PathOf("hall.conf"));
        using Tap tap = await Tap.StartAsync(site.Read().Broker);
        await using (var node = new LiveNode(own, _folder.PathOf("state"), new Desk(), link: null))
        {
            site.Apply(Parse("threshold = 7\nsigma.hall = 0.125\nsigma.attic = 0.375"), "calibrated");
            Assert.Equal(2, await site.PublishAsync(site.Read().Broker, default));
            await Wait.UntilAsync(() => tap.On("hall/state").Any(state => state.Contains("\"revision\":2")));
            Assert.Equal(0.125, node.Settings.Node.Sensor.Sigma);
        }

        string message = Assert.Single(tap.On("rcnet-settings/default/hall"));
        Assert.All(["hunter2", "bbbbbbbb", "Home", "127.0.0.1", "0.375"], text => Assert.DoesNotContain(text, message));
        using var restarted = NodeRun.Start(own, _folder.PathOf("state"), new Desk(), link: null);
        Assert.Equal((2, false), (restarted.Settings.Revision, restarted.Settings.Survey));
    }

    [Fact]
    public async Task A_stale_copy_of_the_folder_does_not_undo_newer_settings()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        BrokerSettings address = Desk.Settings(1, $"broker={broker.Address}").Broker;
        using var copy = new ScratchFolder();
        copy.Write("provision.conf", Released);
        var site = new BoardSite(_folder.Root);
        site.Apply(Parse("threshold = 7"), "calibrated");
        await site.PublishAsync(address, default);
        await site.PublishAsync(address, default);

        IOException refusal = await Assert.ThrowsAsync<IOException>(() => new BoardSite(copy.Root).PublishAsync(address, default));
        Assert.Contains("--revision 2", refusal.Message);
    }

    private static SettingsFile Parse(string text) => SettingsFile.Parse(text, "test");

    private void Edit(Action<SiteSettings> change)
    {
        using var edit = new SiteEdit(_folder.Root);
        change(edit.Settings);
        edit.Save("test");
    }
}
