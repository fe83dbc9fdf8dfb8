using MathNet.Numerics.Statistics;
using RcFirmware.Analysis.Surveys;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Benchmarks.Sites;

/// <summary>
/// What Home Assistant users do: a derivative sensor with a time window, and a threshold on each.
/// Every sensor's threshold is the same multiple of its own quiet slopes, fitted by calibration's rule.
/// </summary>
internal sealed class RoomSlopeRule
{
    private const int HoldSlots = 10;

    // Calibration's rule expects statistics of some tens.
    private const double Scale = 10;

    private readonly int _windowSlots;
    private readonly double[] _spreads;
    private readonly double _threshold;

    public RoomSlopeRule(Recording quiet, int windowSlots, double intervalSlots)
    {
        _windowSlots = windowSlots;
        _spreads = [.. Slopes(quiet).Select(slopes => slopes.RootMeanSquare() / Scale)];
        var peaks = new Peaks(HoldSlots);
        foreach ((int slot, double slope, bool isCalm) in Steepest(quiet))
        {
            peaks.Add(slot, slope, isCalm);
        }

        peaks.EndRise();
        var history = new SumHistory(Direction.Up, peaks.HighestFirst(), Allowance: 0, Unit: 1);
        _threshold = ThresholdRule.Fit([history], new FalseAlarmBudget(intervalSlots, quiet.SlotCount, HoldSlots))[0];
    }

    public IEnumerable<int> Alarms(Recording recording)
    {
        bool alarmed = false;
        foreach ((int slot, double slope, bool isCalm) in Steepest(recording))
        {
            if (!alarmed && slope >= _threshold)
            {
                yield return slot;
            }

            alarmed = slope >= _threshold || (alarmed && !isCalm);
        }
    }

    private IEnumerable<(int Slot, double Slope, bool IsCalm)> Steepest(Recording recording)
    {
        double[][] slopes = Slopes(recording);
        return Enumerable.Range(0, recording.SlotCount)
            .Select(slot => (Slot: slot, Slope: slopes.Select((sensor, index) => sensor[slot] / _spreads[index]).Max()))
            .Select(now => (now.Slot, now.Slope, now.Slope < Scale));
    }

    // The rise over the window, of readings that have been through a median of three, as users add against glitches.
    private double[][] Slopes(Recording recording) =>
    [
        .. from quantity in Enumerable.Range(0, recording.Quantities.Count).Select(recording.Of)
           from node in Enumerable.Range(0, recording.Nodes.Count)
           select recording.Stretches.SelectMany(stretch => Rises(Filtered(quantity, node, stretch))).ToArray(),
    ];

    private IEnumerable<double> Rises(double[] readings) => readings
        .Select((reading, slot) => slot < _windowSlots ? 0 : reading - readings[slot - _windowSlots])
        .Select(rise => double.IsNaN(rise) ? 0 : rise);

    private static double[] Filtered(Recording quantity, int node, Stretch stretch) =>
    [
        .. Enumerable.Range(stretch.FirstSlot, stretch.SlotCount).Select(slot => Enumerable.Range(slot - 2, 3)
            .Where(earlier => earlier >= stretch.FirstSlot).Select(earlier => quantity.Reading(node, earlier))
            .Where(double.IsFinite).Median()),
    ];
}
