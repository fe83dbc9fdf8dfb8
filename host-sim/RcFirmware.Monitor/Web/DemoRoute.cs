using Microsoft.AspNetCore.Http;
using RcFirmware.Core;

namespace RcFirmware.Monitor.Web;

/// <summary>Carries a press of one of the demo's buttons to the demo.</summary>
internal static class DemoRoute
{
    public static object Describe(IDemoControls demo) => new
    {
        demo.ChangeInjected,
        demo.Loss,
        Nodes = demo.Nodes.Select(name => new { Name = name, Running = demo.IsRunning(name) }),
    };

    public static async Task ApplyAsync(HttpContext context, IDemoControls demo)
    {
        switch (await context.BodyAsync<Press>())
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
                throw new InputException(
                    "Send JSON with changeInjected, a loss from 0 to 1, or one of the demo's nodes and running.");
        }

        await context.JsonAsync(Describe(demo));
    }

    private sealed record Press(bool? ChangeInjected, double? Loss, string? Node, bool? Running);
}
