using RcFirmware.Core.Hosting;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop;
using RcFirmware.Desktop.Messages;

namespace RcFirmware.Live.Bridge;

/// <summary>A sensor on the broker, as its node reads it: each report is held, as in <c>replay</c>.</summary>
/// <param name="clock">The one that stamps the messages.</param>
internal sealed class BridgedSensor(TimeSpan staleAfter, Func<TimeSpan> clock) : IHoldingSensor
{
    private readonly OrderedDictionary<Quantity, HeldReading> _held = [];

    public int HeldMask { get; private set; }

    public bool IsReplaced { get; private set; }

    public void Take(SensorReading reading)
    {
        if (!_held.TryGetValue(reading.Field.Quantity, out HeldReading? held))
        {
            _held[reading.Field.Quantity] = held = new HeldReading(staleAfter);
        }

        held.Set(reading.MeasuredAt, reading.Value, reading.Freshness);
    }

    public double Read() => _held.Count == 0 ? double.NaN : _held.GetAt(0).Value.At(clock());

    public void ReadAll(double[] byQuantity)
    {
        Array.Fill(byQuantity, double.NaN);
        (HeldMask, IsReplaced) = (0, false);
        foreach ((Quantity quantity, HeldReading held) in _held)
        {
            (byQuantity[(int)quantity], Freshness freshness) = held.Take(clock());
            HeldMask |= freshness == Freshness.Held ? 1 << (int)quantity : 0;
            IsReplaced |= freshness == Freshness.NewSensor;
        }
    }
}
