namespace RcFirmware.Core.Tests.Portability;

public sealed class PortabilityTests
{
    [Fact]
    public void Core_uses_nothing_that_the_interpreter_gets_wrong() =>
        AssertNone(IlCheck.OfProject("RcFirmware.Core.Nano", "RcFirmware.Core"));

    [Theory]
    [InlineData("RcFirmware.SelfTest.Nano")]
    [InlineData("RcFirmware.Cost.Nano")]
    public void Nor_do_the_programs_that_run_on_it(string program) => AssertNone(IlCheck.OfProject(program, program, "RcFirmware.Core"));

    [Fact]
    public void The_adapters_offend_only_by_taking_their_seeds_from_the_hardware()
    {
        IReadOnlyList<Offence> offences = IlCheck.OfProject(
            "RcFirmware.Esp32.Nano", "RcFirmware.Esp32.Nano", "RcFirmware.Core", "RcFirmware.Declarations.Nano");

        Assert.Contains(offences, offence => offence.Rule == Rule.SystemRandom);
        AssertNone([.. offences.Where(offence => offence.Rule != Rule.SystemRandom)]);
    }

    private static void AssertNone(IReadOnlyList<Offence> offences) => Assert.True(offences.Count == 0, string.Join('\n', offences));
}
