using System.Text.Json;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Cli.Tests.Recordings;

public sealed class LimitReplayTests : IDisposable
{
    private static readonly DateTime Start = new(2030, 1, 4, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // From −20 °C, half a degree an hour. The true level passes −15 at 10:00.
    [Theory]
    [InlineData("")]
    [InlineData("--smallest-change 1 --over 15min")]
    public void A_freezer_that_warms_too_slowly_to_be_a_change_passes_its_limit_once(string more)
    {
        var rng = new Rng(1);
        string Row(int slot) => $"{Start.AddSeconds(30 * slot):s}Z,"
            + string.Join(
                ',', Enumerable.Range(0, 3).Select(_ => $"{-20 + (slot / 240.0) + (0.03 * rng.Gaussian()):F2}"));
        File.WriteAllLines(_folder.PathOf("freezer.csv"), ["time,a,b,c", .. Enumerable.Range(0, 1800).Select(Row)]);

        string command = $"replay freezer.csv --alarm-above -15 --loss 0.2 --plot freezer.svg --json {more}";
        JsonElement replay = Rcnet.Run(_folder.Root, command.Trim().Split(' ')).Succeeded().Json();

        JsonElement alarm = Assert.Single(replay.GetProperty("alarms").EnumerateArray());
        Assert.InRange(alarm.GetProperty("time").GetDateTime(), Start.AddMinutes(590), Start.AddMinutes(620));
        Assert.Equal((-15, "up"), (alarm.GetProperty("limit").GetDouble(), alarm.GetProperty("direction").GetString()));
        Assert.Equal(JsonValueKind.Null, alarm.GetProperty("end").ValueKind);
        Assert.Contains("alarm above -15", File.ReadAllText(_folder.PathOf("freezer.svg")));
    }
}
