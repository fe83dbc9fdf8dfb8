namespace RcFirmware.Core.Settings;

/// <summary>How one node's readings become standard scores, and which readings are not believed.</summary>
public sealed class SensorSettings
{
    internal const string Keys = "quantity mean sigma baseline clip stuck-slots min-reading max-reading max-jump";

    private const double Any = 1e15;

    // What the estimate's fixed-point sum can hold.
    private const double MaxEstimated = 1e6;

    // By quantity: the BME280's range in °C, hPa and %RH, and a step that air does not take.
    private static readonly double[] Lowest = [-Any, -40, 300, 0];
    private static readonly double[] Highest = [Any, 85, 1100, 100];
    private static readonly double[] LongestJump = [Any, 30, 20, 100];

    internal SensorSettings(SettingsFile file, DetectionSettings detection)
    {
        int quantity = file.Choice("quantity", 0, "other|temperature|pressure|humidity");
        Quantity = (Quantity)quantity;
        Mean = file.Number("mean", 0, -Any, Any);

        // An estimate needs no scale. Without one, no reading is wild for its distance alone.
        bool estimating = detection.Task == NodeTask.Estimate;
        Sigma = file.Number("sigma", estimating ? Any : 1, 1e-12, Any);
        bool moving = estimating || (detection.Task == NodeTask.Page && file.Text("mean") is null);
        BaselineSlots = file.Whole("baseline", moving ? 8 : 0, estimating ? 1 : 0, 1000000);
        Clip = file.Number("clip", 5, 0.1, 1000) * (detection.Model == ChangeModel.Mixture ? detection.MixtureRatio : 1);
        if (!estimating && detection.Model != ChangeModel.Variance && detection.Shift >= 2 * Clip)
        {
            throw file.Error("shift", "must be less than twice the clip, or no reading could count toward a change");
        }

        StuckSlots = file.Whole("stuck-slots", 300, 3, int.MaxValue);

        double limit = estimating ? MaxEstimated : Any;
        MinReading = file.Number("min-reading", quantity == 0 ? -limit : Lowest[quantity], -limit, limit);
        MaxReading = file.Number("max-reading", quantity == 0 ? limit : Highest[quantity], MinReading, limit);
        MaxJump = file.Number("max-jump", LongestJump[quantity], 0, Any);
    }

    public readonly Quantity Quantity;

    /// <summary>The quiet level, where there is no moving baseline.</summary>
    public readonly double Mean;

    /// <summary>The standard deviation of a quiet reading about its baseline.</summary>
    public readonly double Sigma;

    /// <summary>The memory of the moving baseline, or 0 to hold it at <see cref="Mean"/>.</summary>
    public readonly int BaselineSlots;

    /// <summary>The largest standard score that counts in full.</summary>
    public readonly double Clip;

    /// <summary>So many identical readings mean a stuck sensor.</summary>
    public readonly int StuckSlots;

    public readonly double MinReading;

    public readonly double MaxReading;

    /// <summary>A reading further than this from the baseline is a fault, not a change.</summary>
    public readonly double MaxJump;
}
