using System.Reflection;
using System.Text.RegularExpressions;

namespace RcFirmware.Core.Tests.Portability;

/// <summary>Shows that the check fails, on the samples in <c>tests/Nano/RcFirmware.Offences.Nano</c>.</summary>
public sealed class IlCheckTests
{
    private const string Samples = "RcFirmware.Offences.Nano";

    private static readonly IReadOnlyList<Offence> Found = IlCheck.OfProject(Samples, Samples, "RcFirmware.Core");

    [Theory]
    [InlineData("GenericClass`1", nameof(Rule.Generics))]
    [InlineData("GenericBase", nameof(Rule.Generics))]
    [InlineData("Types.GenericField", nameof(Rule.Generics))]
    [InlineData("Types.GenericMethod", nameof(Rule.Generics))]
    [InlineData("Types.GenericCall", nameof(Rule.Generics))]
    [InlineData("Types.GenericArrayElement", nameof(Rule.Generics))]
    [InlineData("Types.RectangularParameter", nameof(Rule.RectangularArray))]
    [InlineData("Types.RectangularCreation", nameof(Rule.RectangularArray))]
    [InlineData("Types.PointerParameter", nameof(Rule.Pointer))]
    [InlineData("IDefaulted.Body", nameof(Rule.DefaultInterfaceMethod))]
    [InlineData("Hiding.Value", nameof(Rule.HiddenVirtual))]
    [InlineData("ReadsAnother..cctor", nameof(Rule.InitialiserOrder))]
    [InlineData("ReadsAnotherThroughACall..cctor", nameof(Rule.InitialiserOrder))]
    [InlineData("Instructions.SizeOfStruct", nameof(Rule.MissingOpcode))]
    [InlineData("Instructions.CheckedSum", nameof(Rule.CheckedArithmetic))]
    [InlineData("Instructions.CheckedCast", nameof(Rule.CheckedArithmetic))]
    [InlineData("Instructions.WideSwitch", nameof(Rule.LongSwitch))]
    [InlineData("Library.EnumToString", nameof(Rule.EnumText))]
    [InlineData("Library.EnumJoined", nameof(Rule.EnumText))]
    [InlineData("Library.EnumInterpolated", nameof(Rule.EnumText))]
    [InlineData("Library.DoubleToString", nameof(Rule.FloatText))]
    [InlineData("Library.DoubleJoined", nameof(Rule.FloatText))]
    [InlineData("Library.FloatInterpolated", nameof(Rule.FloatText))]
    [InlineData("Library.SeededRandom", nameof(Rule.SystemRandom))]
    [InlineData("Library.LastSlash", nameof(Rule.LastIndexOf))]
    [InlineData("Signs.Shifted", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.Remainder", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.Widened", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.ByteOnTheLeft", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.ConstantOnTheLeft", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.OnOneBranch", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.Returned", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.Passed", nameof(Rule.UnsignedAsSigned))]
    [InlineData("Signs.StoredByReference", nameof(Rule.UnsignedAsSigned))]
    public void Each_sample_is_reported_for_its_own_offence(string sample, string rule) =>
        Assert.Equal([rule], In(sample).Select(offence => offence.Rule.Name).Distinct());

    [Fact]
    public void Every_rule_has_a_sample()
    {
        IEnumerable<Rule> rules = typeof(Rule).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (Rule)field.GetValue(null));
        Assert.Equal([Rule.ForeignAssembly], rules.Except(Found.Select(offence => offence.Rule)));
    }

    [Fact]
    public void A_reference_is_reported_unless_it_is_allowed() =>
        Assert.Equal([new Offence(Rule.ForeignAssembly, "RcFirmware.Core")], IlCheck.OfProject(Samples, Samples).Except(Found));

    [Fact]
    public void What_runs_correctly_is_not_reported() => Assert.Empty(In("Harmless"));

    [Fact]
    public void An_offence_names_its_file_and_line()
    {
        string[] source = File.ReadAllLines(Path.Combine(Testing.Checkout.Root, "tests", "Nano", Samples, "Signs.cs"));
        int line = 1 + Array.FindIndex(source, text => text.Contains(" Remainder(", StringComparison.Ordinal));
        Assert.EndsWith($"(Signs.cs:{line})", Assert.Single(In("Signs.Remainder")).Place, StringComparison.Ordinal);
    }

    private static IEnumerable<Offence> In(string sample) =>
        Found.Where(offence => Regex.IsMatch(offence.Place, $@"^{Samples}\.{Regex.Escape(sample)}\b"));
}
