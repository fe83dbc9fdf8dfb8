using System.Threading.Channels;
using RcFirmware.Core.Settings;
using RcFirmware.Live.Sensors;

namespace RcFirmware.Live.Bridge;

/// <param name="Filter">The <c>--topic</c> under which the bridge gives it this name.</param>
/// <param name="Values">Its latest readings.</param>
internal sealed record HeardSensor(
    string Name, string Topic, string Filter, IReadOnlyDictionary<Quantity, double> Values);

/// <summary>Listens to a whole broker for a while, to show a user which sensors there are.</summary>
internal static class SensorSearch
{
    private static readonly string[] Filters = ["zigbee2mqtt/+", "tele/+/SENSOR", "+/sensor/+/state"];
    private static readonly Quantity[] Measured = [Quantity.Temperature, Quantity.Humidity, Quantity.Pressure];

    public static async Task<IReadOnlyList<HeardSensor>> ListenAsync(
        BrokerSettings broker, TimeSpan howLong, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(howLong);
        var feed = new SensorFeed(broker, Filters, Channel.CreateUnbounded<NodeEvent>().Writer);
        await feed.RunAsync(stop.Token);
        List<HeardSensor> heard = [];
        List<SensorMessage> messages = [];
        while (feed.Messages.TryRead(out SensorMessage? message))
        {
            messages.Add(message);
        }

        foreach (string filter in Filters)
        {
            var options = new BridgeOptions([filter], [.. Measured.Select(Field.Of)], TimeSpan.MaxValue);
            var finder = new SensorFinder(options, () => TimeSpan.Zero, _ => { });
            messages.ForEach(finder.Take);
            foreach (BridgedSensor sensor in finder.Sensors)
            {
                double[] values = ByQuantity.Blank();
                sensor.ReadAll(values);
                var given = Measured.Where(each => !double.IsNaN(values[(int)each]));
                heard.Add(new(sensor.Name, filter, filter, given.ToDictionary(each => each, each => values[(int)each])));
            }
        }

        return heard;
    }
}
