namespace RcFirmware.Analysis.Surveys;

/// <summary>What a quiet recording shows of one sensor, in that sensor's units.</summary>
/// <param name="Sigma">The deviation of a reading about the node's baseline.</param>
/// <param name="Resolution">The smallest step between readings; NaN if they never changed.</param>
/// <param name="LongestRepeat">The most identical readings in a row.</param>
public sealed record SensorScale(string Node, double Mean, double Sigma, double Resolution, int LongestRepeat)
{
    internal bool Varies => !double.IsNaN(Resolution);
}
