namespace RcFirmware.Core.Tests.Portability;

public sealed class PortabilityTests
{
    [Fact]
    public void Core_uses_nothing_that_the_interpreter_gets_wrong() =>
        AssertNone(IlCheck.OfProject("RcFirmware.Core.Nano", "RcFirmware.Core"));

    [Fact]
    public void Nor_does_the_self_test() =>
        AssertNone(IlCheck.OfProject("RcFirmware.SelfTest.Nano", "RcFirmware.SelfTest.Nano", "RcFirmware.Core"));

    [Theory]
    [InlineData("RcFirmware.Esp32.Nano")]
    [InlineData("RcFirmware.Small.Nano")]
    public void The_adapters_offend_only_by_taking_their_seeds_from_the_hardware(string image)
    {
        IReadOnlyList<Offence> offences = IlCheck.OfProject(image, image, "RcFirmware.Core", "RcFirmware.Declarations.Nano");

        Assert.Contains(offences, offence => offence.Rule == Rule.SystemRandom);
        AssertNone([.. offences.Where(offence => offence.Rule != Rule.SystemRandom)]);
    }

    private static void AssertNone(IReadOnlyList<Offence> offences) => Assert.True(offences.Count == 0, string.Join('\n', offences));
}
