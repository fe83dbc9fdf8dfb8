using RcFirmware.Core.Hosting;
using RcFirmware.Core.Reporting;
using RcFirmware.Core.Tests.Reporting;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;

namespace RcFirmware.Core.Tests.Stations;

public class StationTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    [InlineData(60_000)]
    public void A_host_that_wakes_late_keeps_the_slot_rate_and_is_never_told_to_sleep_long(int slotMs)
    {
        Site.Board board = new Site(1, $"slot={slotMs}ms").First;
        for (long now = 0; now < 200L * slotMs;)
        {
            int waitMs = board.Station.Poll(now);
            Assert.InRange(waitMs, 1, Math.Min(250, slotMs / 4));
            now += waitMs + 3;
        }

        Assert.Equal(200, board.Reads);
    }

    [Fact]
    public void Unicast_needs_only_one_side_to_list_the_other_and_sends_gossip_to_its_recipient_alone()
    {
        Site site = new Site(4, "link=unicast", "peers=10.0.0.1").Join().Change();

        Assert.All(site.Boards, board => Assert.Equal(1, board.Decisions));
        Assert.DoesNotContain(site.Boards.SelectMany(board => board.Sent), sent => sent.To == 0);
        Assert.All(site.First.Sent.Where(sent => sent.Frame[Frame.To] != Frame.Everyone), sent => Assert.Equal(Site.AddressOf(sent.Frame[Frame.To]), sent.To));
    }

    [Fact]
    public void A_unicast_node_that_gets_a_new_address_is_followed()
    {
        Site site = new Site(2, "link=unicast", "peers=10.0.0.1, 10.0.0.2").Join();
        site.Boards[1].Address = Site.AddressOf(99);
        site.Run(300).Change();

        Assert.All(site.Boards, board => Assert.Equal((2, 1), (board.Station.Node.LiveNodes, board.Decisions)));
    }

    [Fact]
    public void A_frame_replayed_from_elsewhere_diverts_nothing()
    {
        Site site = new Site(2, "link=unicast", "peers=10.0.0.1, 10.0.0.2").Join();
        foreach ((_, byte[] frame) in site.Boards[1].Sent.ToArray())
        {
            site.First.Station.Receive(frame, frame.Length, Site.AddressOf(66));
        }

        site.First.Station.Receive([], 0, Site.AddressOf(66));
        site.First.Sent.Clear();
        site.Boards[1].Paused = true;
        site.Run(10);

        Assert.Contains(site.First.Sent, sent => sent.To == Site.AddressOf(2));
        Assert.DoesNotContain(site.First.Sent, sent => sent.To == Site.AddressOf(66));
    }

    [Fact]
    public void Gossip_over_mqtt_detects_and_stays_out_of_the_reporting_topics()
    {
        Site site = new Site(3, "link=mqtt", "key=" + new string('7', 64)).Join().Change();

        Assert.Equal(3, site.Broker.On("/decision").Length);
        Assert.All(site.Boards, board => Assert.Empty(board.Sent));
        Assert.All(site.Broker.Received, message => Assert.Matches("^(rcnet/site/node-./(status|state|decision)|rcnet-gossip/site/([0-3]|ping))$", message.Topic));
    }

    [Fact]
    public void A_flood_of_mqtt_frames_is_cut_to_the_queue_and_counted()
    {
        Site site = new Site(1, "link=mqtt").Join();
        for (int i = 0; i < 1000; i++)
        {
            site.Broker.Forward("rcnet-gossip/site/1", new byte[i * 10]);
        }

        Assert.Equal(Mailbox.UsualCapacity, site.Run(1).First.Station.Node.Frames(Verdict.Malformed));
    }

    [Theory]
    [InlineData("broadcast")]
    [InlineData("unicast")]
    public void Slots_and_gossip_allocate_nothing_while_nothing_is_published(string link)
    {
        Wire[] wires = [new(1), new(2)];
        var broker = new FakeBroker();
        Station[] stations = [.. wires.Select(wire =>
        {
            var settings = Site.Settings($"node-id={wire.Id}", $"link={link}", "peers=10.0.0.9", "state-every=24h", "key=" + new string('7', 64));
            return new Station(settings, wire, wire, broker.NewClient(), DesktopFrameMac.For(settings.Node), wire.Id);
        })];
        long now = 0;

        void Run(int slots, bool reporting)
        {
            for (long end = now + (slots * Site.SlotMs); now < end; now += 125)
            {
                for (int i = 0; i < 2; i++)
                {
                    stations[i].Poll(now);
                    _ = reporting ? stations[i].Reporter.Poll(now) : 0;
                    wires[i].DeliverTo(stations[1 - i]);
                }
            }
        }

        Run(300, reporting: true);
        long frames = stations[0].Node.Frames(Verdict.Accepted);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run(2000, reporting: false);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(stations[0].Reporter.IsOnline && stations[0].Node.Frames(Verdict.Accepted) - frames >= 3000);
    }

    // A sensor and a link that allocate nothing themselves.
    private sealed class Wire(int id) : ISensor, IFrameLink
    {
        private readonly Rng _noise = new(id);
        private readonly byte[][] _frames = [.. Enumerable.Range(0, 32).Select(_ => new byte[Frame.MaxBytes])];
        private readonly int[] _lengths = new int[32];
        private int _count;

        public int Id => id;

        public double Read() => _noise.Gaussian();

        public void Send(long address, byte[] frame, int length)
        {
            Array.Copy(frame, _frames[_count], length);
            _lengths[_count++] = length;
        }

        public void DeliverTo(Station station)
        {
            for (int i = 0; i < _count; i++)
            {
                station.Receive(_frames[i], _lengths[i], Site.AddressOf(9));
            }

            _count = 0;
        }
    }
}
