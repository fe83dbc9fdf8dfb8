using RcFirmware.Core.Settings;

namespace RcFirmware.Desktop.Messages;

/// <summary>
/// Decides what stands for each sensor, and since when. Brokers and gateways send old reports again, and those must
/// neither pass for new readings nor keep a dead sensor alive.
/// </summary>
/// <param name="changed">Hears whenever what stands for a sensor changes.</param>
internal sealed class StandingReports(ReaderOptions options, Availability availability, Action<SensorReading> changed)
{
    // Home Assistant sends a changed unit just after the first number that is in it.
    private static readonly TimeSpan UnitDelay = TimeSpan.FromSeconds(2);

    // A report older than this does not show that its sensor is online.
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(1);

    /// <param name="payload">Null for a plain number.</param>
    public void Take(HeardSensor sensor, Report report, SensorMessage message, JsonPayload? payload)
    {
        Connection[] connections = [.. availability.On(sensor.HeardOn(message.Topic))];
        bool isFirst = sensor.Reports.Count == 0;
        Arrival arrival = Judge(sensor, message, payload, connections);
        List<(Field Field, Freshness Freshness)> taken = [];
        foreach (Measurement measurement in report.Measurements)
        {
            if (Take(sensor.ReportOf(measurement.Field), measurement, message, arrival) is { } freshness)
            {
                taken.Add((measurement.Field, freshness));
            }
        }

        if (taken.Count > 0 && !message.Retained && !arrival.MayBeRemembered && arrival.Age < Recent)
        {
            Array.ForEach(connections, connection => connection.NoteReport(message));
        }

        ReviewAvailability(sensor, except: [.. taken.Select(each => each.Field)]);
        taken.ForEach(each => Tell(sensor, each.Field, each.Freshness));

        // What a gateway remembers may be days old, so the step from it to the next report is no change.
        sensor.StartsAfresh |= isFirst && arrival.MayBeRemembered;
    }

    /// <summary>A unit has come for the plain number on a topic. It may be that of the number just taken.</summary>
    public void TakeUnit(HeardSensor sensor, string topic, Unit unit, TimeSpan time)
    {
        foreach ((Field field, LatestReport latest) in sensor.Reports)
        {
            if (latest.Topic != topic || unit.Quantity != field.Quantity || latest.Measurement!.Unit == unit)
            {
                continue;
            }

            Measurement restated = latest.Measurement with { Unit = unit };
            double value = ValueOf(restated);
            bool fitsBetter = Math.Abs(value - latest.Previous) < Math.Abs(latest.Value - latest.Previous);
            if (latest.Measurement.Unit is null || (fitsBetter && time - latest.MeasuredAt <= UnitDelay))
            {
                latest.Set(restated, topic, value, latest.MeasuredAt);
                Tell(sensor, field, Freshness.Held);
            }
        }
    }

    /// <summary>Hides a sensor's readings while every way to it is offline, and shows them again afterwards.</summary>
    /// <param name="except">Fields that the caller tells of itself.</param>
    public void ReviewAvailability(HeardSensor sensor, params IReadOnlyList<Field> except)
    {
        string?[] offline =
        [
            .. sensor.AvailabilityTopics.Values
                .Select(topics => availability.On(topics).FirstOrDefault(connection => connection.IsOffline)?.Topic),
        ];
        bool wasOffline = sensor.OfflineBy is not null;
        sensor.OfflineBy = offline.Contains(null) ? null : offline.FirstOrDefault();
        if (wasOffline != (sensor.OfflineBy is not null))
        {
            sensor.Reports.Keys.Except(except).ToList().ForEach(field => Tell(sensor, field, Freshness.Held));
        }
    }

    /// <summary>The sensor has no reading until it reports again.</summary>
    public void End(HeardSensor sensor)
    {
        foreach ((Field field, LatestReport latest) in sensor.Reports.Where(entry => !double.IsNaN(entry.Value.Value)))
        {
            latest.End();
            sensor.LastPayload = null;
            Tell(sensor, field, Freshness.Held);
        }
    }

    private static Arrival Judge(HeardSensor sensor, SensorMessage message, JsonPayload? payload, Connection[] ways)
    {
        DateTimeOffset? date = payload?.Date(message.Retained);
        int starts = ways.Sum(way => way.Starts);
        string? measured = payload is { IsFromZigbee2Mqtt: true } ? payload.Measured : null;
        var arrival = new Arrival(
            date,
            Age: message.Date > date ? (message.Date - date).Value : TimeSpan.Zero,
            MayBeRemembered: date is null && starts != sensor.GatewayStarts
                && ways.Any(way => way.IsStartingUp(message.Time)),
            IsResent: payload is { IsTimed: true } && message.Payload == sensor.LastPayload,
            ReportsAnother: measured != sensor.LastMeasured);
        (sensor.GatewayStarts, sensor.LastPayload, sensor.LastMeasured) = (starts, message.Payload, measured);
        return arrival;
    }

    // Null if the value is not taken.
    private Freshness? Take(LatestReport latest, Measurement measurement, SensorMessage message, Arrival arrival)
    {
        double value = ValueOf(measurement);
        bool isSame = value.Equals(latest.Value);
        bool isFromBroker = message.Retained && (isSame || value.Equals(latest.LastRetained))
            && !(arrival.Date > latest.Date);
        bool isFromGateway = (arrival.MayBeRemembered || arrival.Date <= latest.Date) && latest.HadLately(value);
        latest.LastRetained = message.Retained ? value : latest.LastRetained;

        // A device may send temperature_C and temperature_F on topics of their own.
        bool isSecondBest = message.Topic != latest.Topic && measurement.Fit > latest.Measurement?.Fit;
        if (latest.Measurement is not null && (arrival.IsResent || isFromBroker || isFromGateway || isSecondBest))
        {
            return null;
        }

        latest.Set(measurement, message.Topic, value, message.Time - arrival.Age);
        latest.Date = arrival.Date;
        return isSame && arrival.ReportsAnother ? Freshness.Held : Freshness.New;
    }

    // A --scale for pressure was the only way to convert it, and must not now come on top of a stated unit.
    private double ValueOf(Measurement measurement) =>
        options.Scales.TryGetValue(measurement.Field.Quantity, out double scale)
            ? scale * (measurement.Field.Quantity == Quantity.Pressure ? measurement.Number : measurement.Value)
            : measurement.Value;

    private void Tell(HeardSensor sensor, Field field, Freshness freshness)
    {
        LatestReport latest = sensor.Reports[field];
        double value = sensor.OfflineBy is null ? latest.Value : double.NaN;
        if (sensor.StartsAfresh && freshness == Freshness.New && !double.IsNaN(value))
        {
            (sensor.StartsAfresh, freshness) = (false, Freshness.NewSensor);
        }

        changed(new SensorReading(sensor, field, value, latest.MeasuredAt, freshness));
    }

    /// <summary>What shows whether a message holds a new report.</summary>
    /// <param name="MayBeRemembered">It has no date, and is the sensor's first since its gateway started.</param>
    /// <param name="IsResent">It is the last message again, time and all.</param>
    /// <param name="ReportsAnother">It was sent because some number changed, and the others only come along.</param>
    private readonly record struct Arrival(
        DateTimeOffset? Date, TimeSpan Age, bool MayBeRemembered, bool IsResent, bool ReportsAnother);
}
