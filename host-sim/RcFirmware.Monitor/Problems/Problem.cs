using System.Text.Json.Serialization;

namespace RcFirmware.Monitor.Problems;

/// <summary>Scripts know these by name, in the form <c>no-evidence</c>. The gravest stand first.</summary>
internal enum ProblemKind
{
    NoBroker,
    RefusedSubscription,
    NoNodes,
    NoEvidence,
    NotDetecting,
    Leap,
    Split,
    MissingNode,
    Restarting,
    OtherSettings,
    DuplicateId,
    SensorFault,
    Unmeasured,
    GoalNotMet,
    StaleCalibration,
    Uncalibrated,
    NotLearning,
    TooManyNodes,
    MissedDecision,
    RefusedSettings,
    UnsentSettings,
    BoardsFolder,
    NoHistory,
    NotNotified,
    NoHeartbeat,
}

/// <summary>A reason not to trust a network's silence.</summary>
/// <param name="Text">What is wrong and what to do, with the nodes' names.</param>
internal sealed record Problem(ProblemKind Kind, IReadOnlyList<string> Nodes, string Text)
{
    public string Title => Kind switch
    {
        ProblemKind.NoBroker => "The broker is unreachable",
        ProblemKind.RefusedSubscription => "The bridge may not read a topic",
        ProblemKind.NoNodes => "No node is heard",
        ProblemKind.NoEvidence => "No sensor gives evidence",
        ProblemKind.NotDetecting => "Detection has stopped",
        ProblemKind.Leap => "A reading leapt",
        ProblemKind.Split => "Nodes do not hear one another",
        ProblemKind.MissingNode => Nodes.Count == 1 ? "A node is missing" : "Nodes are missing",
        ProblemKind.Restarting => "A node keeps dropping out",
        ProblemKind.OtherSettings => "Settings differ",
        ProblemKind.DuplicateId => "Two nodes have one id",
        ProblemKind.SensorFault => "A sensor has a fault",
        ProblemKind.Unmeasured => "A watched quantity is not measured",
        ProblemKind.GoalNotMet => "The stated change could be missed",
        ProblemKind.StaleCalibration => "The settings no longer fit their calibration",
        ProblemKind.Uncalibrated => Nodes.Count == 1 ? "A sensor is not calibrated" : "Sensors are not calibrated",
        ProblemKind.NotLearning => "Learning has stopped",
        ProblemKind.TooManyNodes => "The network has too many nodes",
        ProblemKind.MissedDecision => "The monitor missed a decision",
        ProblemKind.RefusedSettings => "New settings were refused",
        ProblemKind.UnsentSettings => "New settings have not been sent",
        ProblemKind.BoardsFolder => "The boards folder cannot be used",
        ProblemKind.NoHistory => "The history cannot be written",
        ProblemKind.NoHeartbeat => "The heartbeat is not getting through",
        _ => "Notifications are not getting through",
    };

    /// <summary>What it is about. A problem of a known kind is new if one of these is.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Subjects { get; init; } = Nodes.Count > 0 ? Nodes : [""];
}
