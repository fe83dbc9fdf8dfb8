using System.Text.Json;
using static RcFirmware.Benchmarks.Figures.Markdown;

namespace RcFirmware.Benchmarks.Figures;

/// <summary>What <c>rcnet evaluate --json</c> printed, as the cells of a table.</summary>
internal sealed record Evaluation(JsonElement Json)
{
    public static async Task<Evaluation> RunAsync(string flags) =>
        new((await ProgramRun.RcnetAsync($"evaluate {flags}")).Json);

    /// <summary>NaN where nothing was seen.</summary>
    public double Of(string field, string detector = "network") =>
        Json.GetProperty(detector).TryGetProperty(field, out JsonElement value) ? NumberIn(value) : double.NaN;

    public string Cell(string field) => Number(Of(field));

    public string WithInterval(string field, double scale = 1, string unit = "")
    {
        JsonElement interval = Json.GetProperty("network").GetProperty($"{field}Ci95");
        string Scaled(double value) => Number(scale * value);
        return $"{Scaled(Of(field))}{unit} ({Scaled(NumberIn(interval[0]))} to {Scaled(NumberIn(interval[1]))})";
    }

    public double OverCentral(string field) => Of(field) / Of(field, "central");

    public string BesideCentral(string field) =>
        $"{Cell(field)} / {Number(Of(field, "central"))} = **{OverCentral(field):0.00}**";

    private static double NumberIn(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;
}
