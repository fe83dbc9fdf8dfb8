using System.Collections;

namespace RcFirmware.Core.Settings;

/// <summary>A bound on one node's reading of one quantity: its <c>alarm-above</c> or its <c>alarm-below</c>.</summary>
public sealed class Limit
{
    public const string AboveKey = "alarm-above";
    public const string BelowKey = "alarm-below";

    /// <summary>The value that exempts a node from a limit that is set for all.</summary>
    public const string None = "none";

    internal const string Keys = AboveKey + " " + BelowKey;

    /// <summary>A beacon carries a limit in thousandths, up to this size.</summary>
    internal const int Most = 999_999;

    private Limit(SettingsFile file, string key, SensorSettings sensor, int quantityIndex)
    {
        Quantity = sensor.Quantity;
        Direction = key == AboveKey ? Direction.Up : Direction.Down;
        QuantityIndex = quantityIndex;
        IsOwn = file.IsSetForNode(key);
        double thousandths = 1000 * file.Number(key, 0, -Most, Most);
        Thousandths = (int)(thousandths + (thousandths < 0 ? -0.5 : 0.5));
        Value = Thousandths / 1000.0;
        if (thousandths - Thousandths is > 1e-6 or < -1e-6)
        {
            throw file.Error(key, "may have at most three decimals");
        }

        if (Direction == Direction.Up ? Value >= sensor.MaxReading : Value <= sensor.MinReading)
        {
            string bound = Direction == Direction.Up ? "max-reading" : "min-reading";
            throw file.Error(key, "could never be passed: a reading beyond " + bound + " counts as a sensor's fault");
        }
    }

    public readonly Quantity Quantity;

    /// <summary>The way in which a reading passes it: up for <c>alarm-above</c>, down for <c>alarm-below</c>.</summary>
    public readonly Direction Direction;

    /// <summary>In the sensor's units.</summary>
    public readonly double Value;

    internal readonly int Thousandths;

    /// <summary>The position of <see cref="Quantity"/> among those detected on.</summary>
    internal readonly int QuantityIndex;

    /// <summary>It is set for this node by name, and not for the whole network.</summary>
    internal readonly bool IsOwn;

    /// <summary>Whether the settings give any node a limit.</summary>
    public static bool AnyIn(SettingsFile file)
    {
        foreach (Setting setting in file.ToArray())
        {
            if (IsKey(setting.Key) && setting.Value.ToLower() != None)
            {
                return true;
            }
        }

        return false;
    }

    public static bool IsKey(string key) => key is AboveKey or BelowKey;

    /// <summary>Those of the node that the file names.</summary>
    internal static Limit[] Read(SettingsFile file, NodeTask task, SensorSettings[] sensors)
    {
        Check(file, AboveKey, task, sensors);
        Check(file, BelowKey, task, sensors);
        ArrayList limits = [];
        for (int i = 0; i < sensors.Length && (Has(file, AboveKey) || Has(file, BelowKey)); i++)
        {
            SettingsFile own = file.For(sensors[i].Quantity);
            Limit? above = Has(own, AboveKey) ? new Limit(own, AboveKey, sensors[i], i) : null;
            Limit? below = Has(own, BelowKey) ? new Limit(own, BelowKey, sensors[i], i) : null;
            if (above is not null && below is not null && above.Value <= below.Value)
            {
                throw own.Error(AboveKey, "must be higher than " + BelowKey + ", or every reading would be an alarm");
            }

            AddIfAny(limits, above);
            AddIfAny(limits, below);
        }

        return (Limit[])limits.ToArray(typeof(Limit));
    }

    private static bool Has(SettingsFile file, string key) => file.Text(key) is { } text && text.ToLower() != None;

    private static void AddIfAny(ArrayList limits, Limit? limit)
    {
        if (limit is not null)
        {
            limits.Add(limit);
        }
    }

    // A limit that is passed over in silence would be found out only by the loss that it was to prevent.
    private static void Check(SettingsFile file, string key, NodeTask task, SensorSettings[] sensors)
    {
        if (!Has(file, key))
        {
            return;
        }

        if (task != NodeTask.Page)
        {
            throw file.Error(key, "is only for task = page");
        }

        string text = file.Text(key)!.ToLower();
        int named = text.Split(':').Length - 1;
        if (named == 0 && sensors.Length > 1)
        {
            throw file.Error(key, "must name its quantities, as in temperature:30,humidity:70");
        }

        foreach (SensorSettings sensor in sensors)
        {
            named -= text.IndexOf(Quantities.NameOf(sensor.Quantity)) >= 0 ? 1 : 0;
        }

        if (named > 0)
        {
            throw file.Error(key, "names a quantity that is not watched: add it to quantity");
        }
    }
}
