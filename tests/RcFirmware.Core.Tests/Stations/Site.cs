using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Tests.Reporting;
using RcFirmware.Core.Tests.Updates;
using RcFirmware.Core.Updates;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;

namespace RcFirmware.Core.Tests.Stations;

/// <summary>Stations, their air and their broker, in virtual time. Station n is at 10.0.0.n.</summary>
internal sealed class Site
{
    public const int SlotMs = 1000;

    private const int StepMs = 50;
    private const string Usual = "key = none\nmean = 0\nthreshold = 25\ndirection = up\nbroker = broker.test\nnetwork = site";

    private readonly Rng _rng;
    private readonly Queue<(Board From, long To, byte[] Frame)> _air = [];

    /// <param name="settings">Each <c>key=value</c> overrides the usual setting.</param>
    public Site(int boards, params string[] settings)
        : this(boards, seed: 1, settings)
    {
    }

    public Site(int boards, long seed, params string[] settings)
    {
        _rng = new Rng(seed);
        for (int id = 1; id <= boards; id++)
        {
            Add(settings);
        }
    }

    public List<Board> Boards { get; } = [];

    public Board First => Boards[0];

    public FakeBroker Broker { get; } = new();

    public double Loss { get; set; }

    /// <summary>What every sensor reads, beneath noise of deviation 1.</summary>
    public double Level { get; set; }

    public static long AddressOf(int host) => (((10L << 24) + host) << 16) + StationSettings.DefaultPort;

    public static StationSettings Settings(params string[] settings) => new(File(settings));

    public static SettingsFile File(params string[] settings) => settings
        .Select(setting => setting.Split('=', 2))
        .Aggregate(SettingsFile.Parse(Usual, "site").With("node-id", "1"), (file, pair) => file.With(pair[0], pair[1]));

    public Board Add(params string[] settings)
    {
        int id = Boards.Count + 1;
        Boards.Add(new Board(this, File([$"node-id={id}", .. settings])) { Address = AddressOf(id) });
        return Boards[^1];
    }

    public Site Run(double seconds)
    {
        for (long end = Broker.NowMs + (long)(seconds * 1000); Broker.NowMs < end; Broker.NowMs += StepMs)
        {
            foreach (Board board in Boards.Where(board => !board.Paused))
            {
                board.Station.Poll(Broker.NowMs + board.UptimeOffsetMs);
                board.Station.Reporter?.Poll(Broker.NowMs + board.UptimeOffsetMs);
                Deliver();
                if (board.Station.WantsRestart)
                {
                    board.Boot();
                }
            }
        }

        return this;
    }

    /// <summary>Runs until every station has counted all the others.</summary>
    public Site Join()
    {
        Run(150);
        Assert.All(Boards, board => Assert.Equal(Boards.Count, board.Station.Node.Weight));
        return this;
    }

    /// <summary>One change, from its start until its alarm has cleared.</summary>
    public Site Change()
    {
        Level = 2;
        Run(50);
        Level = -1;
        Run(70);
        Level = 0;
        return this;
    }

    private void Deliver()
    {
        while (_air.TryDequeue(out var sent))
        {
            foreach (Board board in Boards.Where(board => !board.Paused && (sent.To == 0 || sent.To == board.Address) && !_rng.Chance(Loss)))
            {
                board.Station.Receive(sent.Frame, sent.Frame.Length, sent.From.Address);
            }
        }
    }

    internal sealed class Board : IMultiSensor, IFrameLink
    {
        private readonly Site _site;
        private readonly SettingsFile _own;

        public Board(Site site, SettingsFile own)
        {
            (_site, _own) = (site, own);
            Client = site.Broker.NewClient();
            Boot();
        }

        public Station Station { get; private set; }

        public Flash Flash { get; } = new();

        public int Boots { get; private set; }

        public FakeBroker.Client Client { get; }

        public long Address { get; set; }

        public long UptimeOffsetMs { get; set; } = 5000;

        public bool Paused { get; set; }

        /// <summary>A reading to give in place of the site's.</summary>
        public double? Reading { get; set; }

        /// <summary>What it reads above the site's level once it has started a second time.</summary>
        public double LevelAfterRestart { get; set; }

        /// <summary>What it reads of other quantities than the first, beneath the same noise.</summary>
        public Dictionary<Quantity, double> OtherLevels { get; } = [];

        public int Reads { get; private set; }

        public int Decisions { get; private set; }

        public List<(long To, byte[] Frame)> Sent { get; } = [];

        /// <summary>Starts as the firmware does, from what the flash holds.</summary>
        public void Boot()
        {
            IFrameMac? mac = DesktopFrameMac.For(new NodeSettings(_own));
            var remote = RemoteSettings.Open(_own, Flash, mac);
            var settings = new StationSettings(remote?.Start(_own) ?? _own);
            if (Boots++ > 0)
            {
                Client.Close();
            }

            Station = new Station(settings, this, this, Client, mac, _site._rng.NextInt64(), remote) { OnDecision = () => Decisions++ };
        }

        public double Read()
        {
            Reads++;
            return Reading ?? _site.Level + (Boots > 1 ? LevelAfterRestart : 0) + _site._rng.Gaussian();
        }

        public void ReadAll(double[] byQuantity)
        {
            Array.Fill(byQuantity, double.NaN);
            byQuantity[(int)Station.Node.Settings.Sensor.Quantity] = Read();
            foreach ((Quantity quantity, double level) in OtherLevels)
            {
                byQuantity[(int)quantity] = level + _site._rng.Gaussian();
            }
        }

        public void Send(long address, byte[] frame, int length)
        {
            Assert.InRange(length, 1, Frame.MaxBytes);
            Sent.Add((address, frame[..length]));
            _site._air.Enqueue((this, address, frame[..length]));
        }
    }
}
