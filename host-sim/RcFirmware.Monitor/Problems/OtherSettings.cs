using System.Globalization;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Status;
using static RcFirmware.Monitor.Phrases;

namespace RcFirmware.Monitor.Problems;

/// <summary>
/// Finds the nodes whose settings differ. Both sides of a difference report it, so the fewer are blamed.
/// </summary>
internal static class OtherSettings
{
    private const int MostKeys = 4;
    private const string Advice = "Nodes with different settings do not work together. "
        + "Give all the same with rcnet provision.";

    public static IEnumerable<Problem> Find(IReadOnlyList<NodeStatus> nodes)
    {
        List<Member> agreeing =
            [.. nodes.Where(node => node.Current).Select(node => new Member(node.Name, node.State!))];
        List<Member> odd = [];
        if (agreeing.All(member => member.State.OtherSettingsIds.Count == 0))
        {
            yield break;
        }

        Dictionary<Member, List<Member>> conflicts =
            agreeing.ToDictionary(one => one, one => agreeing.FindAll(one.Differs));
        while (agreeing.MaxBy(one => (conflicts[one].Count, -one.State.Revision, one.State.Id)) is { } worst
            && conflicts[worst].Count > 0)
        {
            agreeing.Remove(worst);
            odd.Add(worst);
            conflicts[worst].ForEach(other => conflicts[other].Remove(worst));
        }

        Member? reference = agreeing.MaxBy(member => member.Fingerprint is not null);
        foreach (IGrouping<string, Member> alike in odd.GroupBy(member => Difference(member.State, reference!.State)))
        {
            string[] names = [.. alike.Select(member => member.Name).Order(StringComparer.Ordinal)];
            string text = $"{Subject(names, "has", "have")} {alike.Key}. {Advice}";
            yield return new Problem(ProblemKind.OtherSettings, names, text);
        }

        long[] unreported = [.. agreeing.SelectMany(member => member.State.OtherSettingsIds).Distinct()
            .Where(id => nodes.All(node => node.State?.Id != id))];
        if (unreported.Length > 0)
        {
            string[] names = [.. unreported.Select(id => $"id {id}")];
            string text = $"{Subject(names, "has", "have")} other settings, and no contact with the broker. {Advice}";
            yield return new Problem(ProblemKind.OtherSettings, names, text);
        }
    }

    private static string Difference(NodeState odd, NodeState others)
    {
        bool told = odd.Settings is not null && others.Settings is not null;
        IReadOnlyDictionary<string, string> own = told ? odd.Settings! : Visible(odd);
        IReadOnlyDictionary<string, string> usual = told ? others.Settings! : Visible(others);
        string[] keys = [.. own.Keys.Union(usual.Keys).Where(key => Value(own, key) != Value(usual, key))];
        if (keys.Length == 0)
        {
            return "other detection settings. Its firmware does not say which: compare slot, direction, shift and rule";
        }

        string more = keys.Length > MostKeys ? $", and {keys.Length - MostKeys} more differences" : "";
        return string.Join(", and ", keys.Take(MostKeys).Select(key =>
            $"{key} = {Value(own, key)} where the others have {Value(usual, key)}")) + more;

        static string Value(IReadOnlyDictionary<string, string> settings, string key) =>
            settings.GetValueOrDefault(key, "(not set)");
    }

    // The settings that show in the state of a node which does not list its own.
    private static Dictionary<string, string> Visible(NodeState state) => new()
    {
        ["task"] = state.Task ?? "none",
        ["quantity"] = state.Quantity ?? "other",
        ["threshold"] = state.Threshold?.ToString(CultureInfo.InvariantCulture) ?? "none",
        ["lone-threshold"] = state.LoneThreshold?.ToString(CultureInfo.InvariantCulture) ?? "none",
    };

    private sealed class Member(string name, NodeState state)
    {
        public string Name => name;

        public NodeState State => state;

        public string? Fingerprint { get; } = state.Settings is null ? null : string.Join('\n', state.Settings);

        // Texts that differ may mean the same, as 1s and 1000ms do, so only the nodes can say that they disagree.
        // They go on saying so for a while after both have taken new settings.
        public bool Differs(Member other) => other != this
            && (Lists(other) || other.Lists(this))
            && (Fingerprint is null || Fingerprint != other.Fingerprint);

        private bool Lists(Member other) => other.State.Id is long id && state.OtherSettingsIds.Contains(id);
    }
}
