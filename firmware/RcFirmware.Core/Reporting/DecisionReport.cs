using RcFirmware.Core.Decisions;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>A copy of a decision, which may wait for the broker while the node makes others.</summary>
/// <param name="learntSeconds">The node's uptime when it heard of the decision.</param>
internal sealed class DecisionReport(NodeSettings node, Decision decision, int learntSeconds)
{
    private readonly int _round = decision.Round;
    private readonly Outcome _outcome = decision.Outcome;
    private readonly string _firstName = decision.FirstName();
    private readonly int _firstId = decision.FirstId;
    private readonly int _firstBoot = decision.FirstBoot;
    private readonly double _statistic = decision.Statistic;
    private readonly Quantity _quantity = decision.Quantity;
    private readonly double _change = decision.Change;
    private readonly double _limit = decision.Limit;
    private readonly bool _isLarger = decision.IsLarger;

    public bool IsAlarm => Words.DirectionOf(_outcome) is not null;

    /// <summary>Two sides of a partition can each end the same round, so its number alone does not tell.</summary>
    public bool IsOf(Decision other) =>
        other.Round == _round && other.FirstId == _firstId && other.FirstBoot == _firstBoot;

    public int AgeSeconds(int uptimeSeconds) => uptimeSeconds - learntSeconds;

    /// <param name="asEvent">With the field that Home Assistant's event entity needs.</param>
    public byte[] Payload(Json json, int uptimeSeconds, bool asEvent)
    {
        json.Begin();
        json.Word("event_type", asEvent ? Words.DirectionOf(_outcome) : null);
        json.Text("node", node.Name);
        WriteFields(json, uptimeSeconds);
        return json.End();
    }

    public void WriteFields(Json json, int uptimeSeconds)
    {
        json.Number("round", _round);
        json.Word("decision", Words.DecisionOf(_outcome));
        json.Word("direction", Words.DirectionOf(_outcome));
        json.Text("first", _firstName);
        json.Count("firstId", _firstId);
        json.Number("statistic", _statistic);
        json.Word("id", _round.ToString() + "-" + _firstId.ToString() + "-" + Text.Hex(_firstBoot, 8).ToLower());
        if (node.Detection.Task == NodeTask.Page)
        {
            WriteChange(json);
        }

        json.Number("ageSeconds", AgeSeconds(uptimeSeconds));
    }

    private void WriteChange(Json json)
    {
        json.Word("quantity", Words.Of(_quantity));
        json.Number("change", _change);
        if (!double.IsNaN(_limit))
        {
            json.Number("limit", _limit);
        }

        if (_isLarger)
        {
            json.Flag("larger", true);
        }
    }
}
