using RcFirmware.Core.Decisions;
using RcFirmware.Core.Sensing;
using RcFirmware.Core.Settings;

namespace RcFirmware.Core.Reporting;

/// <summary>What payloads call things. On the board an enum prints as its number.</summary>
internal static class Words
{
    /// <summary>They are Home Assistant's device classes too. Null for any other quantity.</summary>
    public static string? Of(Quantity quantity) => quantity == Quantity.Other ? null : Quantities.NameOf(quantity);

    public static string Of(NodeTask task) => task switch
    {
        NodeTask.Sprt => "sprt",
        NodeTask.Fss => "fss",
        NodeTask.Estimate => "estimate",
        _ => "page",
    };

    public static string Of(Health health) => health switch
    {
        Health.Ok => "ok",
        Health.NoReading => "no-reading",
        Health.OutOfRange => "out-of-range",
        Health.Stuck => "stuck",
        Health.OffScale => "off-scale",
        Health.DuplicateId => "duplicate-id",
        _ => "leap",
    };

    public static string DecisionOf(Outcome outcome) => outcome switch
    {
        Outcome.H0 => "h0",
        Outcome.H1 => "h1",
        _ => "change",
    };

    /// <summary>Null unless it is a change.</summary>
    public static string? DirectionOf(Outcome outcome) => outcome switch
    {
        Outcome.ChangeUp => "up",
        Outcome.ChangeDown => "down",
        _ => null,
    };
}
