namespace RcFirmware.Monitor.Notifying;

/// <summary>Posts notices to one address, in the format that its server takes.</summary>
internal sealed class Webhook
{
    private readonly NoticeFormat _format;
    private readonly Endpoint _endpoint;

    /// <param name="format">With null, the form of the address decides.</param>
    public Webhook(Uri address, NoticeFormat? format)
    {
        _format = format ?? NoticeFormats.Guess(address);
        _endpoint = new Endpoint(NoticeFormats.AddressFor(_format, address));
    }

    public string Host => _endpoint.Host;

    /// <summary>What is known, and what is not, when the server has accepted a test.</summary>
    public string TestAccepted => $"{Host} accepted the test. " + _format switch
    {
        NoticeFormat.Json => "Check that it arrived: Home Assistant accepts even a webhook id that it does not know.",
        NoticeFormat.Text => "Check that it reached your phone: ntfy accepts even a topic that no one follows.",
        _ => "Check that it reached your phone.",
    };

    public async Task<Reply> PostAsync(Notice notice, CancellationToken cancellation)
    {
        using HttpRequestMessage request = NoticeFormats.Request(_format, notice);
        return await _endpoint.SendAsync(request, cancellation);
    }
}
