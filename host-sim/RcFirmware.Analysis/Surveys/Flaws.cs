using MathNet.Numerics.Statistics;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// Finds one sensor's glitches and dead stretches in a survey. A lasting step to a believable
/// level is neither: it happened at the site, and the threshold must allow for it.
/// </summary>
internal sealed class Flaws
{
    private const int LongestGlitch = 2;

    // In typical steps between readings.
    private const double JumpSteps = 15;

    // In typical distances from the sensor's median.
    private const double AbsurdSpreads = 50;

    // Coarse sensors repeat themselves, so a frozen run is judged against the sensor's own habit.
    private const int FrozenAfterJump = 5;
    private const int FrozenUnprovoked = 50;

    private readonly int[] _slots;
    private readonly double[] _values;
    private readonly bool[] _flawed;
    private readonly HashSet<int> _stretchStarts;
    private readonly double _jump;

    private Flaws(Recording recording, int node)
    {
        _slots =
            [.. Enumerable.Range(0, recording.SlotCount).Where(slot => double.IsFinite(recording.Reading(node, slot)))];
        _values = [.. _slots.Select(slot => recording.Reading(node, slot))];
        _flawed = new bool[_slots.Length];
        _stretchStarts = [.. recording.Stretches.Select(stretch => Array.BinarySearch(_slots, stretch.FirstSlot))
            .Select(index => index < 0 ? ~index : index)];
        _jump = JumpSteps * _values.Zip(_values.Skip(1), (a, b) => Math.Abs(b - a)).Where(step => step > 0).Median();
    }

    public static IEnumerable<SetAside> Find(Recording recording, int node, SensorSettings sensor)
    {
        var flaws = new Flaws(recording, node);
        flaws.MarkFrozen();
        flaws.MarkImpossible(sensor);
        flaws.MarkGlitches();
        return flaws.Runs(index => flaws._flawed[index] == flaws._flawed[index - 1])
            .Where(run => flaws._flawed[run.First])
            .Select(run => new SetAside(
                recording.Nodes[node],
                run.Count <= LongestGlitch ? Flaw.Glitch : Flaw.Dead,
                flaws._slots[run.First],
                flaws._slots[run.End - 1],
                flaws._values[run.First],
                flaws._values[run.End - 1]));
    }

    private bool JumpsTo(int index) => index > 0 && index < _values.Length && !_stretchStarts.Contains(index)
        && Math.Abs(_values[index] - _values[index - 1]) > _jump;

    private void MarkFrozen()
    {
        Run[] repeats = [.. Runs(index => _values[index] == _values[index - 1])];
        double habit = repeats.Select(run => (double)run.Count).Quantile(0.9);
        foreach (Run run in repeats)
        {
            bool jumped = JumpsTo(run.First) || JumpsTo(run.End);
            if (run.Count > habit * (jumped ? FrozenAfterJump : FrozenUnprovoked))
            {
                Mark(run);
            }
        }
    }

    private void MarkImpossible(SensorSettings sensor)
    {
        for (int index = 0; index < _values.Length; index++)
        {
            if (_values[index] < sensor.MinReading || _values[index] > sensor.MaxReading)
            {
                _flawed[index] = true;
            }
        }

        double[] sound = [.. _values.Where((_, index) => !_flawed[index])];
        double centre = sound.Median();
        double spread = Math.Max(sound.Select(value => Math.Abs(value - centre)).Median(), _jump / 3);
        foreach (Run run in Runs(index => !JumpsTo(index)))
        {
            if (Math.Abs(_values[run.First..run.End].Median() - centre) > AbsurdSpreads * spread)
            {
                Mark(run);
            }
        }
    }

    // The readings of a steep rise also jump from one to the next, but they lie between those on either side.
    private void MarkGlitches()
    {
        for (int first = 1; first < _values.Length; first++)
        {
            for (int count = 1; count <= LongestGlitch && JumpsTo(first) && !_flawed[first - 1]; count++)
            {
                int end = first + count;
                if (!JumpsTo(end))
                {
                    continue;
                }

                double low = Math.Min(_values[first - 1], _values[end]) - _jump;
                double high = Math.Max(_values[first - 1], _values[end]) + _jump;
                if (_values[first..end].All(value => value < low || value > high))
                {
                    Mark(new Run(first, count));
                    break;
                }
            }
        }
    }

    private void Mark(Run run) => Array.Fill(_flawed, true, run.First, run.Count);

    /// <param name="continues">Whether a reading belongs with the one before it.</param>
    private IEnumerable<Run> Runs(Func<int, bool> continues)
    {
        int first = 0;
        for (int index = 1; index <= _values.Length; index++)
        {
            if (index == _values.Length || _stretchStarts.Contains(index) || !continues(index))
            {
                yield return new Run(first, index - first);
                first = index;
            }
        }
    }

    private readonly record struct Run(int First, int Count)
    {
        public int End => First + Count;
    }
}
