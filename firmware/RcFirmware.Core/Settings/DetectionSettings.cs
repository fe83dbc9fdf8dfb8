using System;
using RcFirmware.Core.Evidence;
using RcFirmware.Core.Numerics;
using RcFirmware.Core.Strings;

namespace RcFirmware.Core.Settings;

/// <summary>The settings that nodes must share before they may average with one another.</summary>
public sealed class DetectionSettings
{
    /// <summary>A threshold that is never reached: the default, until calibration has found one.</summary>
    public const double NoThreshold = 1e9;

    /// <summary>The most nodes whose evidence one node adds up under <see cref="SharingRule.Totals"/>.</summary>
    public const int MaxTotalsNodes = 64;

    internal const string Keys = "slot task model shift sigma-ratio mixture-share mixture-ratio direction evidence "
        + "statistic threshold lone-threshold alarm-hold rule settling exchange-rate error miss margin samples "
        + "mixing forgetting";

    private readonly IEvidence? _custom;

    public DetectionSettings(SettingsFile file)
        : this(file, null)
    {
    }

    /// <param name="custom">A t(x) to use in place of the <c>evidence</c> key's. Every node must use the same.</param>
    public DetectionSettings(SettingsFile file, IEvidence? custom)
    {
        SettingsFile whole = file;
        Quantity[] quantities = Quantities.In(whole);
        file = whole.For(quantities[0]);
        _custom = custom;
        Quantity = quantities[0];
        SlotMs = (int)(file.DurationMs("slot", 1000, 10, 864e5) + 0.5);
        Task = (NodeTask)file.Choice("task", 0, "page|sprt|fss|estimate");
        Model = (ChangeModel)file.Choice("model", 0, "mean|variance|mixture");
        Shift = file.Number("shift", 1, 1e-4, 100);
        MixtureShare = file.Number("mixture-share", 0.3, 1e-3, 1);
        MixtureRatio = file.Number("mixture-ratio", 5, 1, 20);
        Evidence = (EvidenceKind)file.Choice("evidence", Model == ChangeModel.Mixture ? 1 : 0, "llr|score|identity");
        double ratio = file.Number("sigma-ratio", 1.5, 0.01, 100);
        SigmaRatio = ratio < 1 ? 1 / ratio : ratio;
        Direction = ReadDirection(file, ratio);

        Statistic = (PageStatistic)file.Choice("statistic", 0, Task == NodeTask.Page ? "sum|bank|hybrid" : "sum");
        Threshold = file.Number("threshold", NoThreshold, 1e-3, NoThreshold);
        LoneThreshold = file.Number("lone-threshold", Threshold, 1e-3, NoThreshold);
        AlarmHoldSlots = file.Whole("alarm-hold", 10, 0, 1000000);

        Rule = (SharingRule)file.Choice("rule", 0, "settled|thesis|totals");
        Settling = Rule == SharingRule.Settled ? file.Number("settling", 0.25, 1e-3, 1) : 1;
        ExchangeRate = file.Number("exchange-rate", 1, 1e-3, 16);
        Error = file.Number("error", 0.01, 1e-12, 0.4);
        Miss = file.Number("miss", Error, 1e-12, 0.4);
        Margin = file.Number("margin", 0, 0, 100);
        Samples = file.Whole("samples", 100, 1, 100000000);
        MixingSlots = Rule == SharingRule.Thesis ? 0 : file.Whole("mixing", 10, 0, 1000000);
        ForgettingSlots = file.DurationMs("forgetting", 0, 0, 31536e6) / SlotMs;
        if (ForgettingSlots is > 0 and < 2)
        {
            throw file.Error("forgetting", "must be 0, or at least two slots");
        }

        Up = Side(file, 1);
        Down = Side(file, -1);
        ByQuantity = WithOthers(whole, quantities);
        Fingerprint = TakeFingerprint();
        StructureFingerprint = Task == NodeTask.Page ? TakeStructureFingerprint() : Fingerprint;
    }

    /// <summary>The settings for each quantity that is detected on. These are the first's.</summary>
    public readonly DetectionSettings[] ByQuantity;

    public readonly Quantity Quantity;

    public readonly int SlotMs;

    public readonly NodeTask Task;

    public readonly ChangeModel Model;

    /// <summary>The change of mean to look for, in σ.</summary>
    public readonly double Shift;

    /// <summary>The factor, above 1, by which σ grows (up) or shrinks (down).</summary>
    public readonly double SigmaRatio;

    /// <summary>The chance that mixture noise comes from its narrow component, whose deviation is σ.</summary>
    public readonly double MixtureShare;

    /// <summary>The deviation of the mixture's wide component, in σ.</summary>
    public readonly double MixtureRatio;

    public readonly Direction Direction;

    public readonly EvidenceKind Evidence;

    public readonly PageStatistic Statistic;

    public readonly double Threshold;

    /// <summary>The threshold of each node's own sum, in a bank or a hybrid.</summary>
    public readonly double LoneThreshold;

    /// <summary>The least time for which an alarm stands.</summary>
    public readonly int AlarmHoldSlots;

    public readonly SharingRule Rule;

    /// <summary>ρ: the share of fresh evidence that enters the statistic each slot. The thesis has 1.</summary>
    public readonly double Settling;

    /// <summary>Exchanges that each node starts in a slot.</summary>
    public readonly double ExchangeRate;

    /// <summary>The chance of deciding h1 when h0 holds.</summary>
    public readonly double Error;

    /// <summary>The chance that the sequential test decides h0 when h1 holds.</summary>
    public readonly double Miss;

    /// <summary>
    /// How far the sequential test's thresholds stand outside Wald's, to allow for imperfect consensus.
    /// </summary>
    public readonly double Margin;

    /// <summary>Samples from each node in a fixed-sample test.</summary>
    public readonly int Samples;

    /// <summary>Slots of gossip between that test's last sample and its decision.</summary>
    public readonly int MixingSlots;

    /// <summary>The memory of the estimate, or 0 to keep everything.</summary>
    public readonly double ForgettingSlots;

    /// <summary>What one standard score adds to the statistic for an upward change.</summary>
    public readonly IEvidence Up;

    public readonly IEvidence Down;

    /// <summary>Equal where two nodes' sums mean just the same. Release 0.2 links with no other node.</summary>
    internal readonly int Fingerprint;

    /// <summary>Equal where two nodes keep the same sums, whatever their thresholds and their evidence.</summary>
    internal readonly int StructureFingerprint;

    internal bool HasCustomEvidence => _custom is not null;

    /// <param name="sign">1 for an upward change, −1 for a downward one.</param>
    internal Hypotheses HypothesesFor(int sign) => Model switch
    {
        ChangeModel.Variance => new Hypotheses(0, sign > 0 ? SigmaRatio : 1 / SigmaRatio, 1, 0),
        ChangeModel.Mixture => new Hypotheses(sign * Shift, 1, MixtureShare, MixtureRatio),
        _ => new Hypotheses(sign * Shift, 1, 1, 0),
    };

    private DetectionSettings[] WithOthers(SettingsFile file, Quantity[] quantities)
    {
        if (quantities.Length > 1 && Task != NodeTask.Page)
        {
            throw file.Error("quantity", "may list several only for task = page");
        }

        var all = new DetectionSettings[quantities.Length];
        all[0] = this;
        for (int i = 1; i < all.Length; i++)
        {
            all[i] = new DetectionSettings(file.For(quantities[i]), _custom);
        }

        return all;
    }

    private Direction ReadDirection(SettingsFile file, double ratio)
    {
        bool variance = Model == ChangeModel.Variance;
        bool shrinking = variance && ratio < 1;
        Direction usual = Task == NodeTask.Page && !variance ? Direction.Both : Direction.Up;
        string choices = Task is NodeTask.Sprt or NodeTask.Fss ? "up|down" : "up|down|both";
        var direction = (Direction)file.Choice("direction", (int)(shrinking ? Direction.Down : usual), choices);
        if ((variance && ratio == 1) || (shrinking && direction == Direction.Up))
        {
            throw file.Error("sigma-ratio", "must be above 1 for an upward change, and never 1");
        }

        return direction;
    }

    // What a sample adds to the statistic, in the units of a log-likelihood ratio.
    private IEvidence Side(SettingsFile file, int sign)
    {
        Hypotheses hypotheses = HypothesesFor(sign);
        IEvidence? increment = Evidence switch
        {
            _ when _custom is not null => hypotheses.LocallyOptimum(new Rescaled(_custom, 0, 1)),
            EvidenceKind.Identity => hypotheses.LocallyOptimum(new Quadratic(0, 1, 0)),
            EvidenceKind.Score => hypotheses.LocallyOptimum(hypotheses.Score()),
            _ => hypotheses.LogLikelihoodRatio(),
        };
        return increment ?? throw file.Error("evidence", "does not respond to this model's change");
    }

    // Each number counts only where the task uses it. A number added in a later release must
    // leave this unchanged at its default, or old and new nodes would refuse one another.
    private int TakeFingerprint()
    {
        IEvidence side = Direction == Direction.Down ? Down : Up;
        double[] numbers = Task switch
        {
            NodeTask.Page => [(int)Statistic, Threshold, LoneThreshold, Settling],
            NodeTask.Sprt => [Error, Miss, Margin, Settling],
            NodeTask.Fss => [Error, Samples, MixingSlots],
            _ => [ForgettingSlots],
        };
        string text = SlotMs.ToString() + " " + ((int)Task).ToString() + Bits(numbers);
        if (Task != NodeTask.Estimate)
        {
            // Probing t(x) covers the model, and a user's own t(x) too.
            text += Bits([(int)Direction, side.Evaluate(-2), side.Evaluate(0.5), side.Evaluate(3)]);
        }

        for (int i = 1; i < ByQuantity.Length; i++)
        {
            text += Bits([(int)Quantity, (int)ByQuantity[i].Quantity, ByQuantity[i].Fingerprint]);
        }

        return Fnv.Hash(Utf8.Encode(Rule == SharingRule.Totals ? text + " totals" : text));
    }

    // A sum with no threshold has no scale, so it must never mix with one that has.
    private int TakeStructureFingerprint()
    {
        string text = "structure" + Bits([SlotMs, Settling, Rule == SharingRule.Totals ? 1 : 0]);
        foreach (DetectionSettings own in ByQuantity)
        {
            int quantity = ByQuantity.Length > 1 ? (int)own.Quantity : 0;
            int shared = own.Statistic == PageStatistic.Bank ? 0 : 1;
            int hasThreshold = own.Threshold < NoThreshold ? shared : 0;
            text += " " + (quantity + (4 * (int)own.Direction) + (16 * shared) + (32 * hasThreshold)).ToString();
        }

        return Fnv.Hash(Utf8.Encode(text));
    }

    private static string Bits(double[] numbers)
    {
        string text = "";
        foreach (double number in numbers)
        {
            text += " " + BitConverter.DoubleToInt64Bits(number).ToString();
        }

        return text;
    }
}
