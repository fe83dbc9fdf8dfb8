using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;
using RcFirmware.Recordings;

namespace RcFirmware.Analysis.Surveys;

/// <summary>
/// A survey's scores under one baseline and drift, as the node's own code gives them. They are not clipped yet, so
/// one table serves every shift and clip.
/// </summary>
internal sealed class ScoreTable
{
    private readonly float[][] _rises;
    private readonly float[][] _falls;
    private readonly SensorSettings[] _sensors;

    public ScoreTable(Survey survey, SettingsFile settings, SensorScale[] scales)
    {
        (Survey, Scales) = (survey, scales);
        SettingsFile unclipped = Surveys.Scales.Unclipped(settings);
        _sensors = [.. scales.Select(scale => Surveys.Scales.SensorOf(unclipped, scale))];
        (float[] Rises, float[] Falls)[] scores = [.. _sensors.Select((sensor, node) => Of(survey, node, sensor))];
        _rises = [.. scores.Select(node => node.Rises)];
        _falls = [.. scores.Select(node => node.Falls)];
    }

    public Survey Survey { get; }

    public SensorScale[] Scales { get; }

    public int BaselineSlots => _sensors[0].BaselineSlots;

    /// <summary>One sensor's scores by slot, with NaN where it gives no evidence.</summary>
    public static (float[] Rises, float[] Falls) Of(Survey survey, int node, SensorSettings sensor)
    {
        (float[] rises, float[] falls) = (new float[survey.SlotCount], new float[survey.SlotCount]);
        foreach (Stretch stretch in survey.Stretches)
        {
            var conditioner = new Conditioner(sensor);
            for (int slot = stretch.FirstSlot; slot < stretch.EndSlot; slot++)
            {
                if (survey.Recording.IsNewSensor(node, slot))
                {
                    conditioner.Restart();
                }

                bool scored = conditioner.Take(survey.Reading(node, slot), survey.Recording.IsHeld(node, slot));
                rises[slot] = scored ? (float)conditioner.RiseScore : float.NaN;
                falls[slot] = scored ? (float)conditioner.FallScore : float.NaN;
            }
        }

        return (rises, falls);
    }

    public float[] Scores(Direction way, int node) => way == Direction.Up ? _rises[node] : _falls[node];

    /// <summary>The scores that a change of one σ adds, slot by slot.</summary>
    public double[] Response(ChangeShape shape)
    {
        // A sensor that gave nothing has no level, and one at the end of its range could not rise.
        int working = Array.FindIndex(Scales, scale => scale.Varies);
        SensorSettings sensor = _sensors[working];
        var conditioner = new Conditioner(sensor);
        double level = Scales[working].Mean;
        for (int slot = 0; slot < sensor.BaselineSlots + sensor.DriftSlots + 2; slot++)
        {
            conditioner.Take(level);
        }

        return [.. Enumerable.Range(0, shape.HorizonSlots).Select(slot =>
            conditioner.Take(level + (sensor.Sigma * shape.ShareAt(slot))) ? conditioner.RiseScore : 0)];
    }
}
