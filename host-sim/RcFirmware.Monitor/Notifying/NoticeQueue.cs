using Microsoft.Data.Sqlite;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Notifying;

internal readonly record struct QueueEntry(NoticeRow Row, bool InMemory);

/// <summary>A notice that is ready to post. It stays on the queue until it is finished.</summary>
internal sealed record Outgoing(QueueEntry Entry, Notice Notice, bool EndIsLeft);

/// <summary>
/// The notices that wait. They are in the history file, so that they outlast a restart, or in memory while that
/// cannot be written. Any thread may add, and one at a time may take.
/// </summary>
internal sealed class NoticeQueue(HistoryFile file) : IDisposable
{
    private readonly MemoryHistory _memory = new();

    // Rows that are finished, though the file does not say so yet, each with whether an alarm's end is left.
    private readonly Dictionary<long, bool> _finished = [];

    /// <param name="alongside">A change to the file that belongs in the same commit.</param>
    public void Add(Notice notice, Action<SqliteConnection>? alongside = null)
    {
        bool stored = file.TryWrite(history =>
        {
            NoticeRows.Add(history, notice);
            alongside?.Invoke(history);
        });
        if (!stored)
        {
            _memory.Write(history => NoticeRows.Add(history, notice));
        }
    }

    /// <summary>Queues the alarms of decisions that the file cannot take. A report may be given many times.</summary>
    public void AddUnstored(IReadOnlyCollection<Report> reports)
    {
        Report[] raising = [.. reports.Where(report => report.Decision.Decision != "h0")];
        Report[] lacking = file.Recall(history => Array.FindAll(raising, report => !Has(history, report))) ?? raising;
        _memory.Write(history => Array.ForEach(lacking, report => Decisions.Add(history, report, notify: true)));

        static bool Has(SqliteConnection history, Report report) =>
            Decisions.Has(history, report.Decision.Network, report.Decision.Id);
    }

    /// <summary>Alarms come first.</summary>
    public QueueEntry[] Waiting()
    {
        SaveFinished();
        IEnumerable<QueueEntry> inMemory = (_memory.Use(NoticeRows.Due) ?? [])
            .Select(row => new QueueEntry(row, InMemory: true));
        IEnumerable<QueueEntry> inFile = (file.Recall(NoticeRows.Due) ?? [])
            .Where(row => !_finished.ContainsKey(row.Number))
            .Select(row => new QueueEntry(row, InMemory: false));
        return [.. inMemory.Concat(inFile).OrderBy(entry => entry.Row.Alarm is null)];
    }

    /// <summary>Null if the entry has turned out to need no notice.</summary>
    /// <exception cref="SqliteException">The file cannot be read.</exception>
    public Outgoing? Read(QueueEntry entry)
    {
        (Notice? notice, bool endIsLeft) = entry switch
        {
            { InMemory: true } => _memory.Use(history => NoticeRows.Read(history, entry.Row)),
            _ when TakeOverFromMemory(entry.Row) == NoticeStage.AwaitingEnd => (null, true),
            _ => file.Read(history => NoticeRows.Read(history, entry.Row)),
        };
        if (notice is null)
        {
            Finish(entry, endIsLeft);
            return null;
        }

        // The alarm's number in memory is not the one that the file will give it.
        bool unnumbered = entry.InMemory && notice.Alarm is not null;
        return new(entry, unnumbered ? notice with { Id = $"unstored-{notice.Id}", Alarm = null } : notice, endIsLeft);
    }

    public void Finish(Outgoing outgoing) => Finish(outgoing.Entry, outgoing.EndIsLeft);

    public void Dispose() => _memory.Dispose();

    private void Finish(QueueEntry entry, bool endIsLeft)
    {
        if (entry.InMemory)
        {
            _memory.Write(history => NoticeRows.Finish(history, entry.Row.Number, endIsLeft));
        }
        else
        {
            _finished[entry.Row.Number] = endIsLeft;
            SaveFinished();
        }
    }

    private void SaveFinished()
    {
        if (_finished.Count > 0 && file.TryWrite(Save))
        {
            _finished.Clear();
        }

        void Save(SqliteConnection history)
        {
            foreach ((long number, bool endIsLeft) in _finished)
            {
                NoticeRows.Finish(history, number, endIsLeft);
            }
        }
    }

    // Once the file has an alarm that was queued in memory, its own row goes on from where that one was.
    private NoticeStage? TakeOverFromMemory(NoticeRow row) =>
        row is { Stage: NoticeStage.Unsent, Alarm: long alarm }
            ? _memory.Use(memory => file.Read(history => Decisions.OfAlarm(history, alarm).ToList())
                .Max(decision => NoticeRows.Remove(memory, decision)))
            : null;
}
