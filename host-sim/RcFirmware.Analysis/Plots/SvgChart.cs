using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace RcFirmware.Analysis.Plots;

/// <summary>Draws a <see cref="Chart"/> with OxyPlot.</summary>
internal sealed class SvgChart
{
    private const int WidthPixels = 960;
    private const int PanelPixels = 220;
    private const int RowPixels = 18;
    private const int MostRowNameLength = 24;
    private const int PanelGapPixels = 22;
    private const int MostPointsPerChart = 200_000;

    // Okabe and Ito's colours, which stay apart under colour blindness, without their faint yellow.
    private static readonly OxyColor[] Palette =
        [.. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000".Split(' ').Select(OxyColor.Parse)];

    private static readonly MarkerType[] MarkerShapes =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];
    private static readonly OxyColor Ink = OxyColor.Parse("#333333");

    private readonly Chart chart;
    private readonly PlotModel model;
    private readonly int buckets;
    private readonly Dictionary<string, int> colours = [];
    private readonly HashSet<string> inLegend = [];

    private SvgChart(Chart chart)
    {
        this.chart = chart;
        int curves = chart.Panels.Sum(panel => panel.Curves.Count);
        buckets = Math.Clamp(MostPointsPerChart / 2 / Math.Max(1, curves), 100, WidthPixels);
        model = new PlotModel
        {
            Title = Literal(chart.Title),
            TitleFontSize = 15,
            DefaultFont = "Arial, Helvetica, sans-serif",
            DefaultFontSize = 13,
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            TextColor = Ink,
            PlotAreaBorderThickness = new OxyThickness(0),
            Padding = new OxyThickness(12, 10, 12, 10),
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightTop,
                    LegendSymbolLength = 28,
                    LegendLineSpacing = 5,
                    LegendPadding = 12,
                },
            },
        };
    }

    public static string Draw(Chart chart) => new SvgChart(chart).Export();

    /// <summary>XML cannot hold control characters, and OxyPlot reads <c>_{</c> and <c>^{</c> as markup.</summary>
    private static string Literal(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()))
            .Replace("_{", "_\u200B{", StringComparison.Ordinal)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal);

    private static int HeightOf(Panel panel) =>
        panel.Y.RowNames.Count == 0 ? PanelPixels : PanelGapPixels + (RowPixels * (panel.Y.RowNames.Count + 1));

    private static string RowName(ChartAxis axis, double row)
    {
        string name = axis.RowNames.ElementAtOrDefault(axis.RowNames.Count - (int)Math.Round(row)) ?? "";
        return Literal(name.Length > MostRowNameLength ? $"…{name[^MostRowNameLength..]}" : name);
    }

    private static Axis Build(ChartAxis wanted, AxisPosition position)
    {
        Axis axis = wanted.Scale switch
        {
            _ when wanted.RowNames.Count > 0 =>
                new LinearAxis { MajorStep = 1, LabelFormatter = row => RowName(wanted, row) },
            AxisScale.Log =>
                new LogarithmicAxis
                {
                    LabelFormatter = value => value is >= 1e-3 and < 1e4 ? $"{value:G5}" : $"{value:0.#e0}",
                },
            AxisScale.Time => new DateTimeAxis { IntervalLength = 100 },
            _ => new LinearAxis { IntervalLength = position == AxisPosition.Left ? 40 : 70, StringFormat = "G8" },
        };
        axis.Position = position;
        axis.Title = Literal(wanted.Title);
        axis.Minimum = Place(wanted, wanted.Minimum);
        axis.Maximum = Place(wanted, wanted.Maximum);
        axis.MinimumPadding = position == AxisPosition.Left ? 0.04 : 0.015;
        axis.MaximumPadding = position == AxisPosition.Left ? 0.09 : 0.015;
        axis.AxisTitleDistance = 10;
        axis.AxislineStyle = axis.MajorGridlineStyle = LineStyle.Solid;
        axis.AxislineColor = axis.TicklineColor = OxyColors.Gray;
        axis.MajorGridlineColor = OxyColor.Parse("#EBEBEB");
        axis.MinorTickSize = wanted.Scale == AxisScale.Log ? 3 : 0;
        return axis;
    }

    private static double Place(ChartAxis axis, double value) => axis.Scale switch
    {
        _ when !double.IsFinite(value) => double.NaN,
        AxisScale.Log when value <= 0 => double.NaN,
        AxisScale.Time => DateTimeAxis.ToDouble(DateTime.UnixEpoch.AddSeconds(value)),
        _ => value,
    };

    private string Export()
    {
        Axis x = Build(chart.X, AxisPosition.Bottom);
        x.StringFormat = chart.X.Scale == AxisScale.Time ? TimeFormat() : x.StringFormat;
        model.Axes.Add(x);
        for (int index = 0; index < chart.Panels.Count; index++)
        {
            AddPanel(index);
        }

        foreach (Axis y in model.Axes.Skip(1))
        {
            chart.Marks.ForEach(mark => AddMark(mark.Label, Place(chart.X, mark.X), y.Key));
        }

        var exporter = new SvgExporter
        {
            Width = WidthPixels,
            Height = 100 + Math.Max(1.8 * PanelPixels, chart.Panels.Sum(HeightOf)),
            IsDocument = false,
            TextMeasurer = new PaddedTextMeasurer(),
        };
        string svg = exporter.ExportToString(model);
        return model.GetLastPlotException() is { } error
            ? throw new InvalidOperationException("The chart could not be drawn.", error)
            : svg;
    }

    private string TimeFormat()
    {
        double[] ends =
        [
            .. chart.Panels.SelectMany(panel => panel.Curves)
                .Where(curve => curve.X.Count > 0)
                .SelectMany(curve => new[] { curve.X[0], curve.X[^1] }),
        ];
        return TimeSpan.FromSeconds(ends.Length > 0 ? ends.Max() - ends.Min() : 0) switch
        {
            { TotalMinutes: < 15 } => "HH:mm:ss",
            { TotalDays: < 8 } => "d MMM HH:mm",
            _ => "yyyy-MM-dd",
        };
    }

    private void AddPanel(int index)
    {
        Panel panel = chart.Panels[index];
        Axis y = Build(panel.Y, AxisPosition.Left);
        y.Key = $"panel{index}";
        double height = chart.Panels.Sum(HeightOf);
        y.EndPosition = 1 - (chart.Panels.Take(index).Sum(HeightOf) / height);
        y.StartPosition = y.EndPosition - (HeightOf(panel) / height);
        y.MaximumMargin = index > 0 ? PanelGapPixels : 0;
        model.Axes.Add(y);
        panel.Curves.ForEach(curve => AddCurve(curve, panel.Y, y.Key));
        panel.Levels.ForEach(level => AddLevel(level.Label, Place(panel.Y, level.Y), y.Key));
    }

    private void AddCurve(Curve curve, ChartAxis y, string axisKey)
    {
        bool isFaint = curve.Stroke == Stroke.Faint;
        bool isMarkers = curve.Stroke == Stroke.Markers;
        int colour = isFaint ? 0 : curve.Colour ?? ColourOf(curve.Legend);
        var series = new LineSeries
        {
            Title = LegendEntry(curve.Legend),
            YAxisKey = axisKey,
            Color = isFaint ? OxyColor.FromArgb(200, 150, 150, 150) : Palette[colour % Palette.Length],
            StrokeThickness = curve.Stroke switch { Stroke.Markers => 0, Stroke.Faint => 0.7, _ => 1.7 },
            LineStyle = isMarkers ? LineStyle.None : LineStyle.Solid,
            Dashes = curve.Stroke == Stroke.Dashed ? [6, 4] : null,
            MarkerType = isMarkers ? MarkerShapes[colour % MarkerShapes.Length] : MarkerType.None,
            MarkerFill = Palette[colour % Palette.Length],
            MarkerSize = MarkerShapes[colour % MarkerShapes.Length] is MarkerType.Circle or MarkerType.Square ? 3.5 : 5,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(
            Thinning.Keep(curve.Y, buckets)
                .Select(point => new DataPoint(Place(chart.X, curve.X[point]), Place(y, curve.Y[point]))));
        model.Series.Add(series);
    }

    private void AddLevel(string label, double y, string axisKey)
    {
        if (double.IsNaN(y))
        {
            return;
        }

        // Annotations do not stretch an axis, but an unseen point does.
        DataPoint any = model.Series.OfType<LineSeries>()
            .SelectMany(series => series.Points)
            .FirstOrDefault(point => point.IsDefined());
        model.Series.Add(
            new LineSeries { YAxisKey = axisKey, LineStyle = LineStyle.None, Points = { new DataPoint(any.X, y) } });
        model.Annotations.Add(
            new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = y, YAxisKey = axisKey, Color = Ink });
        model.Annotations.Add(new TextAnnotation
        {
            Text = Literal(label),
            TextPosition = new DataPoint(any.X, y),
            YAxisKey = axisKey,
            Offset = new ScreenVector(4, -5),
            TextHorizontalAlignment = HorizontalAlignment.Left,
            StrokeThickness = 0,
            ClipByXAxis = false,
            ClipByYAxis = false,
        });
    }

    private void AddMark(string label, double x, string axisKey)
    {
        OxyColor colour = Palette[ColourOf(label) % Palette.Length];
        model.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = x,
                YAxisKey = axisKey,
                Color = colour,
                LineStyle = LineStyle.Dash,
                StrokeThickness = 1.2,
            });
        if (LegendEntry(label) is { } title)
        {
            model.Series.Add(
                new LineSeries
                {
                    Title = title,
                    YAxisKey = axisKey,
                    Color = colour,
                    LineStyle = LineStyle.Dash,
                    StrokeThickness = 1.2,
                });
        }
    }

    private int ColourOf(string name)
    {
        colours.TryAdd(name, colours.Count);
        return colours[name];
    }

    private string? LegendEntry(string name) => name.Length > 0 && inLegend.Add(name) ? Literal(name) : null;

    /// <summary>
    /// The viewer picks the font, and OxyPlot's own guess at a text's width is so tight that legends get cut off.
    /// </summary>
    private sealed class PaddedTextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const char FirstWideCharacter = '\u2E80';

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(character => character < FirstWideCharacter ? 0.58 : 1), fontSize);
    }
}
