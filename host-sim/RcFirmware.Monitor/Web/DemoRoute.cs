using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace RcFirmware.Monitor.Web;

/// <summary>Carries a press of one of the demo's buttons to the demo.</summary>
internal static class DemoRoute
{
    public static object Describe(IDemoControls demo) =>
        new { demo.ChangeInjected, demo.Loss, Nodes = demo.Nodes.Select(name => new { Name = name, Running = demo.IsRunning(name) }) };

    public static async Task ApplyAsync(HttpContext context, IDemoControls demo)
    {
        switch (await ReadAsync(context.Request))
        {
            case { ChangeInjected: bool injected }:
                demo.ChangeInjected = injected;
                break;
            case { Loss: >= 0 and <= 1 and double loss }:
                demo.Loss = loss;
                break;
            case { Node: string node, Running: bool running } when demo.Nodes.Contains(node):
                await demo.SetRunningAsync(node, running);
                break;
            default:
                await context.RefuseAsync(StatusCodes.Status400BadRequest, "Send JSON with changeInjected, a loss from 0 to 1, or one of the demo's nodes and running.");
                return;
        }

        await context.JsonAsync(Describe(demo));
    }

    // Another site's form can post text that looks like JSON, but cannot give it JSON's content type.
    private static async Task<Press?> ReadAsync(HttpRequest request)
    {
        try
        {
            return request.HasJsonContentType() ? await request.ReadFromJsonAsync<Press>(MonitorJson.Format) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Press(bool? ChangeInjected, double? Loss, string? Node, bool? Running);
}
