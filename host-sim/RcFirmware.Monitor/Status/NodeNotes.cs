using RcFirmware.Monitor.Messages;

namespace RcFirmware.Monitor.Status;

/// <summary>Puts what a node reports about itself into words that say what to check.</summary>
internal static class NodeNotes
{
    public static IEnumerable<string> Of(NodeState state)
    {
        if (state.Health != NodeState.Healthy)
        {
            yield return Health(state.Health);
        }

        foreach (NodeLimit limit in (state.Limits ?? []).Where(limit => limit.Passed))
        {
            string subject = Quantities.Names.Contains(limit.Quantity) ? limit.Quantity! : "reading";
            yield return $"Its {subject} went {Phrases.Beyond(limit.Direction, limit.Limit, limit.Quantity)}, "
                + "and is not yet back.";
        }

        if (state.DuplicateIds.Count > 0)
        {
            yield return $"Hears two nodes sharing {Ids(state.DuplicateIds)}. Provision one again.";
        }

        if (state.DroppedDecisions > 0)
        {
            yield return $"Could not publish {state.DroppedDecisions} of its decisions.";
        }
    }

    public static string OtherSettings(NodeState state) => state.OtherSettingsIds is []
        ? "Its settings differ from those of the others."
        : $"Its settings differ from those of {Ids(state.OtherSettingsIds)}.";

    private static string Ids(IReadOnlyList<long> ids) =>
        $"{(ids.Count == 1 ? "id" : "ids")} {string.Join(", ", ids)}";

    public static string Health(string health) => health switch
    {
        "no-reading" => "The sensor gives no reading. Check its wiring, or its battery.",
        "out-of-range" => "The reading is outside the sensor's range.",
        "stuck" => "The reading is stuck at one value.",
        "off-scale" => "The readings do not fit the calibration.",
        "leap" => "Its reading leapt, and has stayed there.",
        "duplicate-id" => "Another node has the same id.",
        _ => $"Reports its health as '{health}'.",
    };
}
