using System.Collections.Concurrent;
using System.Net;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

/// <summary>A webhook on loopback, which keeps what it takes.</summary>
internal sealed class Receiver : IDisposable
{
    private readonly HttpListener _listener = new();

    public Receiver()
    {
        _listener.Prefixes.Add($"http://{Host}/");
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Host { get; } = $"127.0.0.1:{FreePort.Tcp()}";

    public int Status { get; set; } = 200;

    public ConcurrentQueue<(string Body, Dictionary<string, string> Headers)> Taken { get; } = [];

    public async Task<string[]> BodiesAsync(int count)
    {
        await Wait.UntilAsync(() => Taken.Count >= count);
        return [.. Taken.Select(post => post.Body)];
    }

    public void Dispose() => _listener.Close();

    private async Task ServeAsync()
    {
        while (true)
        {
            HttpListenerContext call = await _listener.GetContextAsync();
            string body = await new StreamReader(call.Request.InputStream).ReadToEndAsync();
            if ((call.Response.StatusCode = Status) == 200 && call.Request.HttpMethod == "POST")
            {
                Taken.Enqueue((body, call.Request.Headers.AllKeys.ToDictionary(name => name, name => call.Request.Headers[name])));
            }

            call.Response.Close();
        }
    }
}
