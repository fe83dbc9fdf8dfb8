namespace RcFirmware.Core.Settings;

/// <summary>
/// How one node's readings of one quantity become standard scores, and which readings are not believed.
/// </summary>
public sealed class SensorSettings
{
    internal const string Keys =
        "quantity mean sigma baseline drift clip leap stuck-slots min-reading max-reading max-jump";

    private const double Any = 1e15;
    private const int MostSlots = 1000000;

    // What the estimate's fixed-point sum can hold.
    private const double MaxEstimated = 1e6;

    // Gaussian noise goes this many σ one way in about one reading of 700.
    private const double RareNoise = 3;
    private const double LeastLeap = 10;

    /// <summary>
    /// For the mean in Page's test, a leap counts from its first reading, or a larger change would be found later.
    /// </summary>
    internal readonly bool CountsLeapAtOnce;

    /// <summary>The largest score of a reading that the one before does not bear out.</summary>
    internal readonly double LoneReadingLimit;

    /// <summary>
    /// The distance from the baseline, in the sensor's units, from which a reading needs another to bear it out.
    /// </summary>
    internal readonly double LeapSize;

    /// <summary>The size of change that matters, in σ, by which drift is learnt.</summary>
    internal readonly double DriftScale;

    /// <summary>Scores that average this much show that the node's own reading is on the move.</summary>
    internal readonly double MovingScore;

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

        LeapScore = file.Number("leap", Larger(2 * Clip, LeastLeap), Clip, Any);
        StuckSlots = file.Whole("stuck-slots", 300, 3, int.MaxValue);

        double limit = estimating ? MaxEstimated : Any;
        MinReading = file.Number("min-reading", Pick(-limit, -40, 300, 0), -limit, limit);
        MaxReading = file.Number("max-reading", Pick(limit, 85, 1100, 100), MinReading, limit);
        MaxJump = file.Number("max-jump", Pick(Any, 30, 20, 100), 0, Any);

        CountsLeapAtOnce = page && detection.Model != ChangeModel.Variance;
        double lone = Larger(RareNoise * width, BaselineSlots == 0 ? 0.6 * Clip : shift / 2);
        LoneReadingLimit = CountsLeapAtOnce && detection.Rule != SharingRule.Thesis ? lone : Any;
        LeapSize = LeapScore * Sigma < MaxJump ? LeapScore * Sigma : MaxJump;
        DriftScale = Larger(shift, 1);
        double onTheMove = Larger(2 * width, shift / 2);
        MovingScore = onTheMove < 0.8 * Clip ? onTheMove : 0.8 * Clip;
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

    private static double Larger(double a, double b) => a > b ? a : b;

    // The BME280's range in °C, hPa and %RH, and a step that air seldom takes.
    private double Pick(double other, double temperature, double pressure, double humidity) => Quantity switch
    {
        Quantity.Temperature => temperature,
        Quantity.Pressure => pressure,
        Quantity.Humidity => humidity,
        _ => other,
    };
}
