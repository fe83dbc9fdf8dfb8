using Microsoft.Data.Sqlite;
using RcFirmware.Desktop.Text;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.History;

namespace RcFirmware.Monitor.Tuning;

/// <summary>The readings that a review learns from: the latest, and those of alarms marked false.</summary>
internal sealed class LearningHistory
{
    // Bounds a review's time, memory and temporary file. It is a week of ten nodes with slots of 1 s.
    private const double MostReadings = 6e6;

    private readonly SqliteConnection _history;
    private readonly SiteState _site;
    private readonly Extract[] _extracts;

    public LearningHistory(SqliteConnection history, SiteState site, TimeSpan length, DateTimeOffset now)
    {
        (_history, _site) = (history, site);
        TimeSpan slot = Tuner.SlotOf(site);
        double mostSlots = MostReadings / Math.Max(1, site.Boards.Count);
        double seconds = Math.Min(length.TotalSeconds, slot.TotalSeconds * mostSlots);
        var time = new QuietTime(history, site.Network, slot, now);
        QuietEntry[] marked = [.. time.Entries().Where(entry => entry is { Alarm: not null, HasReadings: true })];
        FalseAlarms = time.FalseAlarms();
        IEnumerable<Period> around = marked.SelectMany(entry => entry.Extracts).Select(extract => extract.Period);
        _extracts = time.Extracts([new Period(now.AddSeconds(-seconds), now), .. around]);
    }

    public IReadOnlyList<Period> FalseAlarms { get; }

    public TimeSpan Length => TimeSpan.FromTicks(_extracts.Sum(extract => extract.Period.Length().Ticks));

    /// <summary>Writes the readings, and the settings in force.</summary>
    public CalibrationInput Export(CalibrationFolder folder, CancellationToken cancellation)
    {
        bool hasColumns = CsvExport.QuantitiesIn(_history, _site.Network, _extracts).Length > 1;
        var input =
            new CalibrationInput(folder.Root, "history.csv", "site.conf", hasColumns ? Tuner.QuantitiesOf(_site) : []);
        string settings = SettingsText.Lines(_site.Settings.WithDefault("slot", "1s").ToArray());
        folder.Write(input.SettingsFile, settings + _site.Basis?.Lines());
        folder.Export(input.RecordingFile, _history, _site.Network, _extracts, cancellation);
        return input;
    }
}
