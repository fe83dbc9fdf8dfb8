namespace RcFirmware.Monitor.Notifying;

/// <summary>The values of a notice's <c>type</c>, which automations know by name.</summary>
internal static class NoticeTypes
{
    public const string Alarm = "alarm";
    public const string AlarmEnded = "alarm-ended";
    public const string Problem = "problem";
    public const string ProblemEnded = "problem-ended";
    public const string Info = "info";
    public const string Test = "test";
}
