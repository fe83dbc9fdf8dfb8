using System.Text;
using static System.Net.WebUtility;

namespace RcFirmware.Analysis.Reproduction;

/// <summary>One HTML page that needs no other file to be read.</summary>
internal static class ReproductionPage
{
    public static string Render(ThesisReproduction result) => $$"""
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>Running consensus, reproduced</title>
        <style>
          body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; }
          body { max-width: 960px; margin: 2rem auto; padding: 0 1rem; }
          .table { overflow-x: auto; }
          table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
          th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-bottom: 1px solid #ddd; }
          td:last-child { width: 28%; }
          .differs { background: #fdf0e6; }
          figure { margin: 2.5rem 0; }
          figcaption { color: #555; }
          img { max-width: 100%; }
        </style>
        <h1>Running consensus, reproduced</h1>
        <p>The results of Paolo Braca's
        <a href="https://arxiv.org/abs/1305.3046">Running Consensus for Decentralized Detection</a>,
        from its formulas and from simulations of its update rule, with seed {{result.Seed}}.
        {{Trials(result.Quick)}}
        Figures 3.2, 4.1, 5.1 and 5.2 are diagrams, and are left out.</p>
        <h2>The thesis's numbers and ours</h2>
        <p>The tolerance is the thesis's rounding, or 10% where it gives an approximation,
        plus three standard errors for a simulation.</p>
        <div class="table"><table>
        <tr>{{Cells("th", Comparison.Headings)}}</tr>
        {{string.Join('\n', result.Comparisons.Select(Render))}}
        </table></div>
        <h2>Figures</h2>
        {{string.Join('\n', result.Figures.Select(Render))}}
        </html>

        """;

    private static string Trials(bool quick) => quick
        ? "<strong>This is a quick run, with few trials, so points are noisy.</strong>"
        : "Trial counts are the thesis's, where it gives them.";

    private static string Render(Comparison row) =>
        $"<tr class=\"{(row.Agrees ? "agrees" : "differs")}\">{Cells("td", row.Cells())}</tr>";

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    private static string Cells(string tag, IEnumerable<string> cells) =>
        string.Concat(cells.Select(cell => $"<{tag}>{HtmlEncode(cell)}</{tag}>"));

    // As images, because the clip paths of inline SVGs would share their ids.
    private static string Render(Figure figure) => $"""
        <figure id="{figure.FileStem}">
        <img alt="{HtmlEncode(figure.Chart.Title)}" src="data:image/svg+xml;base64,{Base64(figure.Chart.ToSvg())}">
        <figcaption>{HtmlEncode(figure.Caption)}
        <a href="{figure.FileStem}.svg">SVG</a> · <a href="{figure.FileStem}.csv">CSV</a></figcaption>
        </figure>
        """;
}
