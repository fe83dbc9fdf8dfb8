using RcFirmware.Core.Numerics;

namespace RcFirmware.Core.Settings;

/// <summary>
/// How one node's readings of one quantity become standard scores, and which readings are not believed.
/// </summary>
public sealed class SensorSettings
{
    internal const string Keys = "quantity mean sigma baseline drift clip leap stuck-slots min-reading max-reading "
        + "max-jump error-value rise-factor fall-factor lone-shift lone-rise-factor lone-fall-factor "
        + "threshold-per-node";

    /// <summary>Gaussian noise goes this many σ one way in about one reading of 700.</summary>
    internal const double RareNoise = 3;

    /// <summary>A change this many times the one in alarm is another event, and gets its own report.</summary>
    internal const double MuchLarger = 4;

    private const double Any = 1e15;
    private const int MostSlots = 1000000;

    // What the estimate's fixed-point sum can hold.
    private const double MaxEstimated = 1e6;

    private const double LeastLeap = 10;

    // On the public rooms, a larger limit on the drift found no more entries, and half of it found fewer.
    private const double LeastMostDrift = 2;

    /// <summary>
    /// For the mean in Page's test, a leap counts from its first reading, or a larger change would be found later.
    /// </summary>
    internal readonly bool CountsLeapAtOnce;

    /// <summary>The largest score of a reading that the one before does not confirm.</summary>
    internal readonly double SingleReadingLimit;

    /// <summary>
    /// The distance from the baseline, in the sensor's units, from which a reading needs another to confirm it.
    /// </summary>
    internal readonly double LeapSize;

    /// <summary>Half the shift. Scores that average less never add up to an alarm.</summary>
    internal readonly double Allowance;

    /// <summary>The most that counts as drift, in σ. A faster movement adds up however long it has lasted.</summary>
    internal readonly double MostDrift;

    /// <summary>The steepest slope that one sensor may show with no alarm, in its units a slot.</summary>
    internal readonly double GapSlope;

    /// <summary>The reading by which this sensor reports a fault, or NaN.</summary>
    internal readonly double ErrorValue;

    /// <summary>The shift that the node's own sum looks for, over that of the network's sum.</summary>
    internal readonly double LoneRatio;

    /// <summary>The clip keeps one sensor from outvoting the rest, so a sum with its own shift needs none.</summary>
    internal readonly double LoneClip;

    /// <summary>The network's threshold is multiplied by the number of nodes, which may then come and go.</summary>
    internal readonly bool IsThresholdPerNode;

    /// <summary>What each direction multiplies the network's threshold by, and the lone threshold.</summary>
    internal readonly double RiseFactor;
    internal readonly double FallFactor;
    internal readonly double LoneRiseFactor;
    internal readonly double LoneFallFactor;

    internal SensorSettings(SettingsFile file, DetectionSettings detection, Quantity quantity)
    {
        Quantity = quantity;
        Mean = file.Number("mean", 0, -Any, Any);

        // An estimate needs no scale. Without one, no reading is wild for its distance alone.
        bool estimating = detection.Task == NodeTask.Estimate;
        bool page = detection.Task == NodeTask.Page;
        Sigma = file.Number("sigma", estimating ? Any : 1, 1e-12, Any);
        bool moving = estimating || (page && file.Text("mean") is null);
        BaselineSlots = file.Whole("baseline", moving ? 8 : 0, estimating ? 1 : 0, MostSlots);
        DriftSlots = file.Whole("drift", 0, 0, MostSlots);

        double width = detection.Model == ChangeModel.Mixture ? detection.MixtureRatio : 1;
        double shift = detection.Model == ChangeModel.Variance ? 0 : detection.Shift;
        Clip = file.Number("clip", 5, 0.1, 1000) * width;
        if (!estimating && shift >= 2 * Clip)
        {
            throw file.Error("shift", "must be less than twice the clip, or no reading could count toward a change");
        }

        LeapScore = file.Number("leap", Maths.Max(2 * Clip, LeastLeap), Clip, Any);
        StuckSlots = file.Whole("stuck-slots", 300, 3, int.MaxValue);

        double limit = estimating ? MaxEstimated : Any;
        MinReading = file.Number("min-reading", Pick(-limit, -40, 300, 0), -limit, limit);
        MaxReading = file.Number("max-reading", Pick(limit, 85, 1100, 100), MinReading, limit);
        MaxJump = file.Number("max-jump", Pick(Any, 30, 20, 100), 0, Any);

        CountsLeapAtOnce = page && detection.Model != ChangeModel.Variance;
        double lone = Maths.Max(RareNoise * width, BaselineSlots == 0 ? 0.6 * Clip : shift / 2);
        SingleReadingLimit = CountsLeapAtOnce && detection.Rule != SharingRule.Thesis ? lone : Any;
        LeapSize = Maths.Min(LeapScore * Sigma, MaxJump);
        Allowance = shift / 2;
        MostDrift = Maths.Max(Allowance, LeastMostDrift);
        ErrorValue = file.Number("error-value", double.NaN, -Any, Any);

        LoneRatio = shift > 0 ? file.Number("lone-shift", shift, 1e-4, 1000) / shift : 1;
        LoneClip = shift > 0 && file.Text("lone-shift") is not null ? Any : Clip;
        GapSlope = ((Maths.Max(LoneRatio, 1) * Allowance) + MostDrift) * Sigma / Maths.Max(BaselineSlots, 1);
        IsThresholdPerNode = file.Switch("threshold-per-node", false);
        RiseFactor = ReadFactor(file, "rise-factor");
        FallFactor = ReadFactor(file, "fall-factor");
        LoneRiseFactor = ReadFactor(file, "lone-rise-factor");
        LoneFallFactor = ReadFactor(file, "lone-fall-factor");
    }

    public readonly Quantity Quantity;

    /// <summary>The quiet level, where there is no moving baseline.</summary>
    public readonly double Mean;

    /// <summary>The standard deviation of a quiet reading about its baseline.</summary>
    public readonly double Sigma;

    /// <summary>The memory of the moving baseline, or 0 to hold it at <see cref="Mean"/>.</summary>
    public readonly int BaselineSlots;

    /// <summary>The memory with which a steady drift is learnt and allowed for, or 0 to allow for none.</summary>
    public readonly int DriftSlots;

    /// <summary>The largest standard score that counts in full.</summary>
    public readonly double Clip;

    /// <summary>Three readings in a row so many σ from the baseline are a change, whatever the sums say.</summary>
    public readonly double LeapScore;

    /// <summary>So many identical readings mean a stuck sensor.</summary>
    public readonly int StuckSlots;

    public readonly double MinReading;

    public readonly double MaxReading;

    /// <summary>A reading further than this from the baseline is checked before it is believed.</summary>
    public readonly double MaxJump;

    /// <summary>Whether a reading reports a fault. A site that comes to that value by degrees is believed.</summary>
    /// <param name="level">Where the readings have been, or NaN before the first.</param>
    internal bool IsErrorValue(double reading, double level) =>
        !double.IsNaN(ErrorValue)
        && Maths.Abs(reading - ErrorValue) <= RareNoise * Sigma
        && (double.IsNaN(level) || Maths.Abs(reading - level) > Clip * Sigma);

    private static double ReadFactor(SettingsFile file, string key) => file.Number(key, 1, 1e-6, 1e6);

    // The BME280's range in °C, hPa and %RH, and a step that air seldom takes.
    private double Pick(double other, double temperature, double pressure, double humidity) => Quantity switch
    {
        Quantity.Temperature => temperature,
        Quantity.Pressure => pressure,
        Quantity.Humidity => humidity,
        _ => other,
    };
}
