using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Sensing;

/// <summary>A conditioner for each quantity that the node detects on.</summary>
internal sealed class Sensors
{
    public readonly Conditioner[] Each;

    public Sensors(SensorSettings[] settings)
    {
        Each = new Conditioner[settings.Length];
        for (int i = 0; i < settings.Length; i++)
        {
            Each[i] = new Conditioner(settings[i]);
        }
    }

    /// <summary>
    /// The first fault. A quantity that the sensor has never given is none, so a BMP280 joins with what it has.
    /// </summary>
    public Health Health
    {
        get
        {
            Health health = Health.NoReading;
            foreach (Conditioner sensor in Each)
            {
                if (sensor.State == Health.Ok)
                {
                    health = Health.Ok;
                }
                else if (sensor.State != Health.NoReading || !double.IsNaN(sensor.Reading))
                {
                    return sensor.State;
                }
            }

            return health;
        }
    }

    public bool ShowCertainChange
    {
        get
        {
            bool certain = false;
            foreach (Conditioner sensor in Each)
            {
                certain |= sensor.CertainSign != 0;
            }

            return certain;
        }
    }

    /// <summary>Whether some quantity's readings come, and it has no baseline yet.</summary>
    public bool AreLearning()
    {
        foreach (Conditioner sensor in Each)
        {
            if (sensor.Baseline.Stage is BaselineStage.Seeking or BaselineStage.Learning)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Null if that quantity is not detected on.</summary>
    public Conditioner? Of(Quantity quantity)
    {
        foreach (Conditioner sensor in Each)
        {
            if (sensor.Settings.Quantity == quantity)
            {
                return sensor;
            }
        }

        return null;
    }

    /// <summary>Takes over from those of the same quantities under earlier settings.</summary>
    public void Continue(Sensors earlier, int slotMs)
    {
        for (int i = 0; i < Each.Length; i++)
        {
            Each[i].Continue(earlier.Each[i], slotMs);
        }
    }

    /// <summary>Takes a reading of the first quantity alone.</summary>
    public void Take(double reading)
    {
        Conditioner[] each = Each;
        each[0].Take(reading, false);
        for (int i = 1; i < each.Length; i++)
        {
            each[i].Take(double.NaN);
        }
    }

    public void Take(double[] byQuantity, int heldMask)
    {
        foreach (Conditioner sensor in Each)
        {
            int quantity = (int)sensor.Settings.Quantity;
            sensor.Take(byQuantity[quantity], (heldMask & (1 << quantity)) != 0);
        }
    }

    public void Skip(long slots)
    {
        foreach (Conditioner sensor in Each)
        {
            sensor.Skip(slots);
        }
    }

    public void Restart()
    {
        foreach (Conditioner sensor in Each)
        {
            sensor.Restart();
        }
    }
}
