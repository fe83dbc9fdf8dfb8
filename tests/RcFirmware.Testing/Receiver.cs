using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace RcFirmware.Testing;

public sealed record WebCall(string Method, string PathAndQuery, string Body, Dictionary<string, string> Headers)
{
    public JsonNode Json => JsonNode.Parse(Body)!;
}

public sealed record Answer(int Status, string Body = "", params (string Name, string Value)[] Headers);

/// <summary>A web server on loopback, which keeps what it is sent.</summary>
public sealed class Receiver : IDisposable
{
    private readonly HttpListener _listener = new();

    public Receiver()
    {
        _listener.Prefixes.Add($"http://{Host}/");
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Host { get; } = $"127.0.0.1:{FreePort.Tcp()}";

    public Func<WebCall, Answer> Answer { get; set; } = _ => new(200);

    public ConcurrentQueue<WebCall> Calls { get; } = [];

    /// <summary>The calls that it answered with success.</summary>
    public ConcurrentQueue<WebCall> Taken { get; } = [];

    public string[] Titles => [.. Taken.Select(post => (string)post.Json["title"]!)];

    public Uri HomeAssistant => At("/api/webhook/secret-id");

    public Uri At(string pathAndQuery) => new($"http://{Host}{pathAndQuery}");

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
            HttpListenerContext context = await _listener.GetContextAsync();
            HttpListenerRequest request = context.Request;
            string body = await new StreamReader(request.InputStream).ReadToEndAsync();
            var call = new WebCall(request.HttpMethod, request.RawUrl!, body, request.Headers.AllKeys.ToDictionary(name => name!, name => request.Headers[name]!));
            Answer answer = Answer(call);
            Calls.Enqueue(call);
            if (answer.Status < 300)
            {
                Taken.Enqueue(call);
            }

            context.Response.StatusCode = answer.Status;
            Array.ForEach(answer.Headers, header => context.Response.Headers[header.Name] = header.Value);
            context.Response.Close(Encoding.UTF8.GetBytes(answer.Body), willBlock: true);
        }
    }
}
