namespace RcFirmware.Core.Tests.Portability;

/// <summary>Something that compiles for nanoFramework, yet fails or answers wrongly on its interpreter.</summary>
internal sealed record Offence(Rule Rule, string Place)
{
    public override string ToString() => $"{Place}: {Rule.Explanation}";
}
