using System;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>The last slot's readings, and which quantities the sensor has ever given.</summary>
internal sealed class Readings
{
    public const int Quantities = (int)Quantity.Humidity + 1;

    /// <summary>By <see cref="Quantity"/>.</summary>
    public readonly double[] Values = [double.NaN, double.NaN, double.NaN, double.NaN];

    /// <summary>
    /// A bit for each named quantity. Only a reading shows whether a sensor has one: a BMP280 lacks humidity.
    /// </summary>
    public int Given;

    public Readings Copy()
    {
        var copy = new Readings { Given = Given };
        Array.Copy(Values, copy.Values, Quantities);
        return copy;
    }

    public bool Gives(Quantity quantity) => (Given & (1 << (int)quantity)) != 0;

    public void NoteGiven()
    {
        for (int quantity = (int)Quantity.Temperature; quantity < Quantities; quantity++)
        {
            if (!double.IsNaN(Values[quantity]))
            {
                Given |= 1 << quantity;
            }
        }
    }

    public void Write(Json json)
    {
        if (Given == 0)
        {
            return;
        }

        json.OpenObject("readings");
        for (Quantity quantity = Quantity.Temperature; quantity <= Quantity.Humidity; quantity++)
        {
            if (Gives(quantity))
            {
                json.Number(Words.Of(quantity), Values[(int)quantity]);
            }
        }

        json.CloseObject();
    }
}
