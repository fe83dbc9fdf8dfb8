using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Status;

namespace RcFirmware.Monitor.Watching;

/// <summary>Keeps the history in step with what the nodes' states show. Called from one thread at a time.</summary>
internal sealed class HistoryUpdater(HistoryFile file, Roster roster, IAlarmNotices notices, MonitorOptions options)
{
    private static readonly TimeSpan SaveEvery = TimeSpan.FromMinutes(1);

    // Nodes that have just been told to survey take a while to start.
    private static readonly TimeSpan SurveyGrace = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstReadingGrace = TimeSpan.FromHours(1);

    private readonly Dictionary<long, Moment> _firstSeenStanding = [];
    private Moment _lastSaved;
    private Moment _lastUpdate;
    private Moment _beforeLastStep;

    /// <exception cref="SqliteException">Whatever was not stored is tried again at the next call.</exception>
    public void Update(MonitorStatus status, Moment now)
    {
        _beforeLastStep = now.Stepped == _lastUpdate.Stepped ? _beforeLastStep : _lastUpdate;
        _lastUpdate = now;
        using (SqliteConnection reader = file.OpenReader())
        {
            foreach (NetworkStatus network in status.Broker.Connected ? status.Networks : [])
            {
                NodeStatus[] current = [.. network.Nodes.Where(node => node.Current)];
                CheckRounds(network.Name, current, now);
                FollowAlarms(reader, network, now);
                StopSurvey(reader, network.Name, current);
            }
        }

        SaveRoster(now, everyone: now.Since(_lastSaved) >= SaveEvery);
    }

    public void SaveRoster(Moment now, bool everyone)
    {
        if (roster.TakeUnsaved(now, everyone) is [_, ..] unsaved)
        {
            // If this fails, the next call saves everyone.
            Moment saved = everyone ? now : _lastSaved;
            _lastSaved = default;
            file.Write(history => RememberedNodes.Save(history, unsaved));
            _lastSaved = saved;
        }
    }

    // The clock may have stepped since the start was stored, even while the monitor was stopped.
    private static DateTimeOffset StartByPresentClock(StoredAlarm alarm, Moment firstSeen, Moment now) =>
        Period.Earlier(alarm.Start, firstSeen.Wall) + (now.Stepped - firstSeen.Stepped);

    // Decisions from before a step forward bear dates by the clock as it was.
    private DateTimeOffset FirstBoot(NodeStatus[] nodes, Moment now)
    {
        if (nodes.Any(node => node.Booted is null))
        {
            return DateTimeOffset.MinValue;
        }

        DateTimeOffset booted = nodes.Min(node => node.Booted!.Value);
        DateTimeOffset steady = booted - now.Stepped;
        return steady <= _beforeLastStep.Steady ? Period.Earlier(booted, _beforeLastStep.WallOf(steady)) : booted;
    }

    private void CheckRounds(string network, NodeStatus[] current, Moment now)
    {
        // A state that gives the decision itself goes first.
        NodeStatus[] due = [.. current.Where(node => now.Wall - node.Unchecked?.Time >= RoundCheck.Grace)
            .OrderBy(node => (node.Unchecked!.Round, node.Unchecked.State.LastDecision is null))];
        if (due.Length == 0)
        {
            return;
        }

        List<StoredDecision> recovered = file.Write(history =>
        {
            var check = new RoundCheck(history, network, current, FirstBoot(current, now), notices.AreWanted);
            return due.Select(node => check.Check(node.Unchecked!)).OfType<StoredDecision>().ToList();
        });
        Array.ForEach(due, node => roster.MarkChecked(network, node.Name, node.Unchecked!));
        recovered.ForEach(decision => options.Observer?.Invoke(new DecisionStored(decision)));
    }

    private void FollowAlarms(SqliteConnection reader, NetworkStatus network, Moment now)
    {
        foreach (StoredAlarm alarm in Alarms.Standing(reader, network.Name).ToList())
        {
            _firstSeenStanding.TryAdd(alarm.Number, now);
            DateTimeOffset start = StartByPresentClock(alarm, _firstSeenStanding[alarm.Number], now);
            file.Write(history =>
            {
                foreach (NodeStatus node in network.Nodes.Where(node => node.Moved is not null))
                {
                    Contributions.Extend(history, alarm.Number, node.Name, node.Moved!.Round, node.Moved.Change);
                }

                if (AlarmEnd.Of(alarm with { Start = start }, network.Nodes) is { } end)
                {
                    Alarms.End(history, alarm.Number, end.Ending, end.Time);
                    _firstSeenStanding.Remove(alarm.Number);
                }
            });
        }
    }

    private void StopSurvey(SqliteConnection reader, string network, NodeStatus[] current)
    {
        bool allLeft = current.Length > 0 && current.All(node => node.LeftSurvey);
        if (allLeft && Surveys.Of(reader, network) is [.., { Stage: not SurveyStage.Stopped } survey])
        {
            TimeSpan grace = survey.Period.Length() > TimeSpan.Zero ? SurveyGrace : FirstReadingGrace;
            if (current.Min(node => node.LastState) - survey.Period.To > grace)
            {
                file.Write(history => Surveys.Close(history, network, SurveyStage.Stopped));
            }
        }
    }
}
