using System.Xml.Linq;
using RcFirmware.Analysis.Plots;
using RcFirmware.Desktop.Files;
using RcFirmware.Testing;

namespace RcFirmware.Analysis.Tests.Plots;

public class ChartTests
{
    [Theory]
    [InlineData("<script>alert('x')</script> & co")]
    [InlineData("room_{1}^{2}")]
    [InlineData("Küche 温度 🌡")]
    public void A_users_name_stays_text(string name)
    {
        var chart = new Chart(name, new("slot"));
        chart.AddPanel(new(name)).Line(name, [0, 1], [1, 2]);

        Assert.Equal(3, Texts(chart).Count(text => text.Replace("\u200B", "") == name));
    }

    [Fact]
    public void A_family_has_one_legend_entry_and_a_time_axis_is_in_UTC()
    {
        double[] times = [.. Enumerable.Range(0, 500).Select(minute => 1514030400.0 + (60 * minute))];
        var chart = new Chart("Room\u0001", new("Time (UTC)", AxisScale.Time));
        var top = chart.AddPanel(new("°C"));
        for (int node = 0; node < 5; node++)
        {
            top.Faint("nodes", $"n{node}", times, [.. times.Select(time => 20 + Math.Sin((time / 3000) + node))]);
        }

        chart.AddPanel(new("statistic", AxisScale.Log)).Line("network", times, [.. times.Select(time => time - times[0])]).Level("threshold", 1e6);
        chart.Mark("alarm", times[100]);
        chart.Mark("alarm", times[300]);

        Assert.All(["nodes", "alarm", "threshold", "23 Dec 16:00", "1e6"], text => Assert.Single(Texts(chart), text));
    }

    [Fact]
    public void Thinning_keeps_a_one_slot_spike_among_missing_values()
    {
        double[] values = [.. Enumerable.Range(0, 1_000_000).Select(slot => slot % 2 == 0 ? double.NaN : 0)];
        (values[123_457], values[765_431]) = (9, -9);

        int[] kept = [.. Thinning.Keep(values, 500)];

        Assert.InRange(kept.Length, 500, 1002);
        Assert.Subset(kept.ToHashSet(), new HashSet<int> { 0, 123_457, 765_431, 999_999 });
    }

    [Fact]
    public void The_csv_guards_formulas_but_not_negative_numbers()
    {
        using var folder = new ScratchFolder();
        var chart = new Chart("", new("time", AxisScale.Time));
        chart.AddPanel(new("a,b")).Line("=1+1", [0, 1.5], [-2.5, double.NaN]);

        SafeWriter.Write([chart.CsvFile(folder.PathOf("chart.csv"))]);

        Assert.Equal(
            ["panel,series,time,value", "\"a,b\",'=1+1,1970-01-01T00:00:00Z,-2.5", "\"a,b\",'=1+1,1970-01-01T00:00:01.5Z,"],
            File.ReadAllLines(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void A_chart_without_points_is_still_drawn()
    {
        var chart = new Chart("Empty", new("slot", AxisScale.Log));
        chart.AddPanel(new("y", AxisScale.Log)).Line("none", [], []).Markers("gaps", [1], [double.NaN]).Level("limit", 3);

        Assert.Contains("Empty", Texts(chart));
    }

    private static string[] Texts(Chart chart) =>
        [.. XDocument.Parse(chart.ToSvg()).Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value)];
}
