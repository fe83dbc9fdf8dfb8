using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;

namespace RcFirmware.Live.Bridge;

/// <summary>
/// A sensor on the broker, as its node reads it: the last report of each quantity, held as <c>replay --hold</c> holds
/// it.
/// </summary>
/// <param name="clock">Steady time.</param>
/// <param name="isOffline">
/// Whether an availability topic says so. It hides the readings meanwhile, and does not erase them.
/// </param>
internal sealed class BridgedSensor(
    string name, TimeSpan staleAfter, Func<TimeSpan> clock, Func<bool> isOffline) : IMultiSensor
{
    private readonly OrderedDictionary<Quantity, Report> _reports = [];

    public string Name => name;

    public bool Reports(Quantity quantity) => _reports.ContainsKey(quantity);

    /// <param name="retainedAge">
    /// Null for a live message. For a retained one, its age if it says, and else zero.
    /// </param>
    public void Take(Quantity quantity, double value, TimeSpan? retainedAge)
    {
        if (!_reports.TryGetValue(quantity, out Report? report))
        {
            _reports[quantity] = report = new Report(new HeldReading(staleAfter));
        }

        // The broker repeats what it retains at every connection, which must not bring a dead sensor back to life.
        bool repeated = retainedAge is not null && (value.Equals(report.Last) || value.Equals(report.LastRetained));
        report.LastRetained = retainedAge is null ? report.LastRetained : value;
        if (!repeated)
        {
            report.Last = value;
            report.Held.Set(clock() - (retainedAge ?? TimeSpan.Zero), value);
        }
    }

    public double Read() => _reports.Count == 0 || isOffline() ? double.NaN : _reports.GetAt(0).Value.Held.At(clock());

    public void ReadAll(double[] byQuantity)
    {
        Array.Fill(byQuantity, double.NaN);
        if (isOffline())
        {
            return;
        }

        foreach ((Quantity quantity, Report report) in _reports)
        {
            byQuantity[(int)quantity] = report.Held.At(clock());
        }
    }

    private sealed record Report(HeldReading Held)
    {
        public double? Last { get; set; }

        public double? LastRetained { get; set; }
    }
}
