namespace RcFirmware.Monitor.History;

/// <summary>What the history needs to know of those who are told of alarms. Any thread calls it.</summary>
internal interface IAlarmNotices
{
    /// <summary>Whether a new alarm is to be stored with a notice.</summary>
    bool AreWanted { get; }

    /// <summary>Tells of decisions that the file cannot take at present. A report may be given many times.</summary>
    void QueueUnstored(IReadOnlyCollection<Report> reports);
}
