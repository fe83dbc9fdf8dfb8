using System.Threading.Channels;
using RcFirmware.Core;
using RcFirmware.Core.Decisions;
using RcFirmware.Core.Hosting;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Live.Bridge;

/// <summary>A real node for each sensor, all on the caller's thread, with memory for their radio.</summary>
/// <param name="stateFolder">Where nodes keep the settings that come over the air.</param>
internal sealed class BridgeNetwork(string stateFolder, ChannelWriter<NodeEvent> events)
{
    private const int LongestWaitMs = 50;

    private const int MostFormingSlots = 200;

    // Each node has its own message, and they do not arrive in one instant.
    private const int GatherUpdatesMs = 1000;

    // A renamed sensor ends under one name, and appears under another within this time.
    private const int GatherRenamesMs = 1000;

    private readonly List<Member> _members = [];
    private readonly Queue<(Member From, byte[] Frame)> _air = [];
    private volatile NodeRun[] _runs = [];
    private int _wantingRestart;
    private long _restartAtMs;
    private long? _recountAtMs;
    private int _revision;
    private bool _alarmed;

    /// <summary>Any thread may ask.</summary>
    public IReadOnlyList<NodeRun> Runs => _runs;

    /// <summary>In the order of <see cref="Runs"/>.</summary>
    public IEnumerable<ISensor> Sensors => _members.Select(member => member.Sensor);

    public void Add(IEnumerable<(SettingsFile Own, ISensor Sensor)> sensors)
    {
        bool first = _members.Count == 0;
        _members.AddRange(sensors.Select(sensor => new Member(_air, sensor.Own, sensor.Sensor, stateFolder, events)));
        _runs = [.. _members.Select(member => member.Run)];
        if (first)
        {
            _revision = _runs.Select(run => run.Settings.Revision).DefaultIfEmpty().Max();
            Form();
        }
    }

    /// <summary>Takes a sensor's node out.</summary>
    /// <returns>The node, which has yet to leave its broker. Null if the sensor had none.</returns>
    public NodeRun? Remove(ISensor sensor, long nowMs)
    {
        Member? removed = _members.Find(member => member.Sensor == sensor);
        _members.RemoveAll(member => member == removed);
        _runs = [.. _members.Select(member => member.Run)];
        _recountAtMs = nowMs + GatherRenamesMs;
        return removed?.Run;
    }

    /// <summary>Does what is due, and gives the milliseconds until the next call.</summary>
    /// <param name="detecting">False to do no more than deliver what waits for the broker.</param>
    public int Poll(long nowMs, bool detecting)
    {
        int waitMs = LongestWaitMs;
        foreach (Member member in _members)
        {
            if (detecting)
            {
                waitMs = Math.Min(waitMs, member.Run.Station.Poll(nowMs));
                Deliver();
                member.Review();
            }

            waitMs = Math.Min(waitMs, member.Run.Station.Reporter?.Poll(nowMs) ?? waitMs);
        }

        TellAlarmEnd();
        if (detecting)
        {
            Recount(nowMs);
            FollowUpdates(nowMs);
            TellRevision();
        }

        return waitMs;
    }

    /// <summary>Nothing may poll the network any more.</summary>
    public Task LeaveAsync(bool forGood) => Task.WhenAll(_runs.Select(run => run.LeaveAsync(forGood)));

    // The nodes find and count one another in slots that are run at once. In real time it could take hours.
    private void Form()
    {
        for (int slot = 0; slot < MostFormingSlots && !IsFormed(); slot++)
        {
            foreach (Member member in _members)
            {
                member.Node.MembershipSlot();
                Deliver();
            }
        }
    }

    // Until a node that has ended is counted as dead, every decision waits for it. An alarm must not be hurried.
    private void Recount(long nowMs)
    {
        if (nowMs >= _recountAtMs && !_alarmed && _members.TrueForAll(member => member.Node.Pending == Outcome.None))
        {
            _recountAtMs = null;
            Form();
        }
    }

    private bool IsFormed() =>
        _members.TrueForAll(member => !member.Node.IsJoining && member.Node.Weight == _members.Count);

    private void Deliver()
    {
        while (_air.TryDequeue(out (Member From, byte[] Frame) sent))
        {
            foreach (Member member in _members)
            {
                if (member != sent.From)
                {
                    member.Run.Station.Receive(sent.Frame, sent.Frame.Length, source: 0);
                }
            }
        }
    }

    private void TellAlarmEnd()
    {
        bool alarmed = _members.Exists(member => member.Node.Alarm != Outcome.None);
        if (_alarmed && !alarmed)
        {
            events.TryWrite(new BridgeNote("The alarm has cleared."));
        }

        _alarmed = alarmed;
    }

    // Every node takes it, and the user need hear only once.
    private void TellRevision()
    {
        if (Array.Find(_runs, run => run.Settings.Revision > _revision) is { Settings: var settings })
        {
            _revision = settings.Revision;
            events.TryWrite(new Updated(settings));
        }
    }

    // Where new settings need a restart, all restart together, so that the network is formed again at once.
    private void FollowUpdates(long nowMs)
    {
        int wanting = _members.Count(member => member.Run.Station.WantsRestart);
        if (wanting != _wantingRestart)
        {
            (_wantingRestart, _restartAtMs) = (wanting, nowMs + GatherUpdatesMs);
        }

        if (wanting > 0 && nowMs >= _restartAtMs)
        {
            LeaveAsync(forGood: false).Wait();
            _members.ForEach(member => member.Restart());
            _runs = [.. _members.Select(member => member.Run)];

            // Nodes that have resumed know their network, and would take empty slots for a gap in their readings.
            if (_members.Exists(member => member.Node.IsJoining))
            {
                Form();
            }
        }
    }

    private sealed class Member : IFrameLink
    {
        private readonly Queue<(Member, byte[])> _air;
        private readonly Func<NodeRun> _start;
        private readonly ChannelWriter<NodeEvent> _events;
        private Health _health;
        private string? _refusal;

        public Member(
            Queue<(Member, byte[])> air,
            SettingsFile own,
            ISensor sensor,
            string stateFolder,
            ChannelWriter<NodeEvent> events)
        {
            (_air, _events, Sensor) = (air, events, sensor);
            _start = () => NodeRun.Start(own, stateFolder, sensor, this, idIsTemporary: true);
            Run = Start();
        }

        public ISensor Sensor { get; }

        public NodeRun Run { get; private set; }

        public Node Node => Run.Station.Node;

        public void Restart() => Run = Start();

        public void Send(long address, byte[] frame, int length) => _air.Enqueue((this, frame[..length]));

        public void Review()
        {
            _refusal = Run.TellRefusal(_refusal, _events);
            if (Node.Health != _health)
            {
                _health = Node.Health;
                _events.TryWrite(new HealthChanged(Node.Settings.Name, _health));
            }
        }

        private NodeRun Start()
        {
            NodeRun run = _start();
            run.Station.OnDecision = () =>
            {
                // Every node hears of it, and the user need hear only once.
                if (run.Station.Node.LatestDecision is { IsOwn: true } decision)
                {
                    _events.TryWrite(Decided.Of(decision));
                }
            };
            return run;
        }
    }
}

internal sealed record HealthChanged(string Node, Health Health) : NodeEvent;
