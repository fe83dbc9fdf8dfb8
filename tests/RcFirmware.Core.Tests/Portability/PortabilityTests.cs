namespace RcFirmware.Core.Tests.Portability;

public sealed class PortabilityTests
{
    [Fact]
    public void Core_uses_nothing_that_the_interpreter_gets_wrong() =>
        AssertNone(IlCheck.OfProject("RcFirmware.Core.Nano", "RcFirmware.Core"));

    private static void AssertNone(IReadOnlyList<Offence> offences) => Assert.True(offences.Count == 0, string.Join('\n', offences));
}
