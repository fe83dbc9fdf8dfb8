using RcFirmware.Benchmarks.Figures;
using RcFirmware.Desktop;
using RcFirmware.Testing;

namespace RcFirmware.Benchmarks;

/// <summary>Times the real <c>rcnet calibrate</c> on ten invented thermometers that follow the day.</summary>
internal sealed class CalibrateBenchmark : IBenchmark
{
    private const int Nodes = 10;
    private const int SurveyHours = 55;
    private const double MostSeconds = 10;
    private const string Goal = "--smallest-change 0.5 --over 15min";

    public string Name => "calibrate";

    public string Summary => "The time that rcnet calibrate takes for 55 hours of ten nodes.";

    public async Task<bool> RunAsync(string[] arguments)
    {
        double usual = await SecondsAsync(SurveyHours, slotSeconds: 30);
        double growth = await SecondsAsync(4 * SurveyHours, slotSeconds: 30) / usual;
        return Report("30 s slots", usual)
            & Report("30 s slots and a stated change", await SecondsAsync(SurveyHours, slotSeconds: 30, Goal))
            & Report("4 s slots", await SecondsAsync(SurveyHours, slotSeconds: 4))
            & Target.Report("Time for four times the recording", growth, "at most 4", growth <= 4);
    }

    private static bool Report(string name, double seconds) => Target.Report(
        $"{SurveyHours} hours of ten nodes, {name}", $"{seconds:F1} s", "at most 10 s", seconds <= MostSeconds);

    private static async Task<double> SecondsAsync(int hours, int slotSeconds, string flags = "")
    {
        using var folder = new ScratchFolder();
        var rng = new Rng(1);
        IEnumerable<int> nodes = Enumerable.Range(1, Nodes);
        File.WriteAllLines(folder.PathOf("survey.csv"), Enumerable.Range(0, hours * 3600 / slotSeconds)
            .Select(slot => slot * slotSeconds)
            .Select(second => $"{second}," + string.Join(',', nodes.Select(_ => $"{Reading(second):F2}")))
            .Prepend("seconds," + string.Join(',', nodes.Select(node => $"node{node}"))));
        string command = $"calibrate survey.csv --loss 0.2 --false-alarm-every 24h {flags}".TrimEnd();
        return (await ProgramRun.RcnetAsync(command, folder)).Seconds;

        double Reading(int second) => 21 + Math.Sin(2 * Math.PI * second / 86_400) + (0.03 * rng.Gaussian());
    }
}
