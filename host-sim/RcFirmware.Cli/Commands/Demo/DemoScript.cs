using System.Diagnostics;
using RcFirmware.Core.Decisions;
using RcFirmware.Live;
using RcFirmware.Live.Demo;
using RcFirmware.Monitor.History;
using RcFirmware.Monitor.Hosting;

namespace RcFirmware.Cli.Commands.Demo;

/// <param name="DelaySeconds">From the change until the last node's report had come through the broker.</param>
internal sealed record DemoResult(Uri Address, string Broker, int Nodes, double DelaySeconds, StoredDecision Decision);

/// <summary>
/// Runs the demo's plot and narrates it. What it says of decisions is what the monitor heard from the broker.
/// </summary>
/// <param name="limit">How long the first telling may take, if there is a limit.</param>
internal sealed class DemoScript(TextWriter output, TimeSpan? limit)
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FirstQuiet = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Spell = TimeSpan.FromSeconds(15);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Starts the nodes, changes their sensors, and returns when every one has published the alarm.</summary>
    public async Task<DemoResult> TellAsync(DemoNetwork network, MonitorHost monitor, CancellationToken cancellation)
    {
        var broker = monitor.Status().Broker;
        if (!broker.Connected)
        {
            throw new IOException($"The broker at {broker.Address} is unreachable: {broker.Problem}.");
        }

        network.Start();
        output.WriteLine($"""
            Watch it live at {monitor.Address}

            Nodes: {network.Names.Count}, each reading a noisy thermometer every {network.SlotMs} ms.
            They gossip in signed frames over loopback UDP, lose {network.Loss * 100:0}% of them,
            and report to the MQTT broker at {broker.Address}.

            """);
        Say("The nodes are looking for one another.");
        await UntilAsync(
            () => HasJoined(network), "The nodes had not all found one another and the broker", cancellation);
        Say($"Every node has counted {network.Running.Count}. All is quiet.");
        await Task.Delay(limit is null ? FirstQuiet : TimeSpan.Zero, cancellation);

        // An alarm that was already under way must not pass for the change's.
        await UntilAsync(
            () => network.ChangeInjected || IsQuiet(network), "The network had not gone quiet", cancellation);
        int lastRound = network.Running.Values.Select(node => node.Condition.Round).DefaultIfEmpty().Min();
        TimeSpan changedAt = _clock.Elapsed;
        network.ChangeInjected = true;
        Say($"Every room warms by {network.ShiftSigmas * DemoNetwork.NoiseCelsius:0.00#} °C, "
            + $"in noise of {DemoNetwork.NoiseCelsius} °C.");

        StoredDecision decision = await HearEveryNodeAsync(network, monitor, lastRound, cancellation);
        double delaySeconds = Math.Round((_clock.Elapsed - changedAt).TotalSeconds, 1);
        Say($"{decision.ReportedBy.Count} of {network.Names.Count} nodes published the alarm, "
            + $"within {delaySeconds:0.0} s of the change.");
        return new DemoResult(monitor.Address, broker.Address, network.Names.Count, delaySeconds, decision);
    }

    /// <summary>
    /// Lets the change come and go, until the visitor takes it over, and tells each turn. It ends only when cancelled.
    /// </summary>
    public async Task RepeatAsync(
        DemoNetwork network, MonitorHost monitor, DemoButtons buttons, CancellationToken cancellation)
    {
        output.WriteLine($"""

            The change now comes and goes by itself. To inject it yourself, kill a node or raise the loss,
            use the buttons at {monitor.Address}  Ctrl+C stops the demo.

            """);
        (bool changed, bool alarmed, TimeSpan turnedAt) = (true, true, _clock.Elapsed);
        string? toldId = LastDecision(monitor)?.Id;
        while (true)
        {
            await Task.Delay(2 * Beat, cancellation);
            if (!buttons.ChangePressed && _clock.Elapsed - turnedAt >= Spell)
            {
                network.ChangeInjected = !changed;
            }

            if (network.ChangeInjected != changed)
            {
                (changed, turnedAt) = (!changed, _clock.Elapsed);
                Say(changed ? "The rooms warm." : "The rooms cool again.");
            }

            if (LastDecision(monitor) is { } decision && decision.Id != toldId)
            {
                (toldId, alarmed) = (decision.Id, true);
                Say($"ALARM: {Words.Describe(decision)}.");
            }
            else if (alarmed && network.Running.Count > 0 && IsQuiet(network))
            {
                alarmed = false;
                Say("The alarm has cleared.");
            }
        }
    }

    private static bool HasJoined(DemoNetwork network)
    {
        LiveNode[] nodes = [.. network.Running.Values];
        return nodes.All(node => node.IsOnline && !node.Condition.Joining && node.Condition.Weight == nodes.Length);
    }

    private static bool IsQuiet(DemoNetwork network) =>
        network.Running.Values.All(node => node.Condition is { Alarm: Outcome.None, Pending: Outcome.None });

    private static StoredDecision? LastDecision(MonitorHost monitor) =>
        monitor.Status().Networks is [var only] ? only.LastDecision : null;

    private async Task<StoredDecision> HearEveryNodeAsync(
        DemoNetwork network, MonitorHost monitor, int lastRound, CancellationToken cancellation)
    {
        StoredDecision? decision = null;
        HashSet<string> heard = [];
        await UntilAsync(
            () =>
            {
                if (LastDecision(monitor) is not { Direction: "up" } latest || latest.Round <= lastRound)
                {
                    return false;
                }

                if (latest.Id != decision?.Id)
                {
                    heard.Clear();
                    Say($"ALARM: {Words.Describe(latest)}.");
                }

                decision = latest;
                foreach (string node in latest.ReportedBy.Where(heard.Add))
                {
                    Say($"  rcnet/{latest.Network}/{node}/decision");
                }

                return network.Running.Keys.All(heard.Contains);
            },
            "Not every node had published the alarm",
            cancellation);
        return decision!;
    }

    private async Task UntilAsync(Func<bool> condition, string otherwise, CancellationToken cancellation)
    {
        while (!condition())
        {
            if (_clock.Elapsed > limit)
            {
                throw new TimeoutException($"{otherwise} after {_clock.Elapsed.TotalSeconds:0} s.");
            }

            await Task.Delay(Beat, cancellation);
        }
    }

    private void Say(string sentence) =>
        output.WriteLine($"{_clock.Elapsed.TotalSeconds,6:0.0} s  {Words.Printable(sentence)}");
}
