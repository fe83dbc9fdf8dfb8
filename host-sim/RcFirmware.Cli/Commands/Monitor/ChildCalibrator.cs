using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using RcFirmware.Core;
using RcFirmware.Desktop.Goals;
using RcFirmware.Desktop.Text;
using RcFirmware.Monitor;

namespace RcFirmware.Cli.Commands.Monitor;

/// <summary>
/// Runs <c>rcnet calibrate</c>, <c>replay</c> and <c>review</c> for the monitor. It gets the same results as a user
/// would, and their memory goes with their process.
/// </summary>
internal sealed class ChildCalibrator : ICalibrator
{
    private const int BadInput = 2;
    private const string ErrorPrefix = "rcnet: ";

    public Task<JsonElement> CalibrateAsync(
        CalibrationInput input,
        CalibrationRequest request,
        string outFile,
        Action<double> progress,
        CancellationToken cancellation)
    {
        IReadOnlyList<QuantityGoal> goals = request.Quantities ?? [];
        string? smallest = ByQuantity(goals, goal => goal.SmallestChange?.ToString(CultureInfo.InvariantCulture));
        string[] flags =
        [
            .. Flag("--out", outFile),
            .. FalseAlarms(input.FalseAlarms),
            .. Flag("--false-alarm-every", request.FalseAlarmEvery),
            .. Flag("--direction", ByQuantity(goals, goal => goal.Direction ?? "both")),
            .. Flag("--smallest-change", smallest),
            .. Flag("--over", smallest is null ? null : request.Over),
        ];
        string[] command = ["calibrate", .. Reading(input, request.Loss), .. flags];
        return RunAsync(input.Folder, command, progress, cancellation);
    }

    public Task<JsonElement> ReplayAsync(
        CalibrationInput input, double loss, Action<double> progress, CancellationToken cancellation) =>
        RunAsync(input.Folder, ["replay", .. Reading(input, loss)], progress, cancellation);

    public async Task<LearningReview> LearnAsync(
        CalibrationInput input, LearningRequest request, CancellationToken cancellation)
    {
        string[] command =
        [
            "review",
            .. Reading(input, request.Loss),
            .. request.Goal?.Flags ?? [],
            .. Flag("--false-alarm-every", Durations.Write(request.FalseAlarmEvery)),
            .. FalseAlarms(request.FalseAlarms),
            .. Flag("--settings-level", $"{request.SettingsLevel}"),
        ];
        JsonElement review = await RunAsync(input.Folder, command, _ => { }, cancellation);
        return review.Deserialize<LearningReview>(JsonSerializerOptions.Web)!;
    }

    private static string[] Flag(string name, string? value) => string.IsNullOrEmpty(value) ? [] : [$"{name}={value}"];

    private static string[] FalseAlarms(IReadOnlyList<Period> periods) => Flag(
        "--false-alarms",
        string.Join(',', periods.Select(each => $"{MonitorJson.Iso(each.From)}/{MonitorJson.Iso(each.To)}")));

    private static string? ByQuantity(
        IReadOnlyList<QuantityGoal> goals, Func<QuantityGoal, string?> value) => goals switch
        {
            [var only] => value(only),
            _ when goals.All(goal => value(goal) is null) => null,
            _ => string.Join(
                ',', goals.Where(goal => value(goal) is not null).Select(goal => $"{goal.Quantity}:{value(goal)}")),
        };

    private static string[] Reading(CalibrationInput input, double? loss) =>
    [
        input.RecordingFile,
        "--json",
        .. Flag("--config", input.SettingsFile),
        .. Flag("--value-column", string.Join(',', input.Columns)),
        .. Flag("--loss", loss?.ToString(CultureInfo.InvariantCulture)),
    ];

    private static async Task<JsonElement> RunAsync(
        string folder, string[] arguments, Action<double> progress, CancellationToken cancellation)
    {
        using Process child = Start(folder, arguments);
        try
        {
            Task<string> output = child.StandardOutput.ReadToEndAsync(cancellation);
            string? error = await FollowAsync(child.StandardError, progress, cancellation);
            await child.WaitForExitAsync(cancellation);
            return child.ExitCode switch
            {
                0 => JsonSerializer.Deserialize<JsonElement>(await output),
                BadInput => throw new InputException(error ?? $"rcnet {arguments[0]} refused its input."),
                int code => throw new IOException(error ?? $"rcnet {arguments[0]} ended with code {code}."),
            };
        }
        finally
        {
            child.Kill();
            await child.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static Process Start(string folder, string[] arguments)
    {
        // Run as `dotnet rcnet.dll`, this process is dotnet itself.
        string program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet"
            ? [Path.Combine(AppContext.BaseDirectory, "rcnet.dll")]
            : [];
        return Process.Start(new ProcessStartInfo(program, [.. assembly, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [Output.ProgressVariable] = "1" },
        })!;
    }

    /// <summary>Passes progress on, and gives the reason that the command failed with, if it did.</summary>
    private static async Task<string?> FollowAsync(
        StreamReader errors, Action<double> progress, CancellationToken cancellation)
    {
        string? reason = null;
        while (await errors.ReadLineAsync(cancellation) is { } line)
        {
            if (line.StartsWith(ErrorPrefix, StringComparison.Ordinal))
            {
                reason = line[ErrorPrefix.Length..];
            }
            else if (line.Split(' ') is ["progress", string share] && double.TryParse(share, out double done))
            {
                progress(done);
            }
        }

        return reason;
    }
}
