using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;

namespace RcFirmware.Monitor.Web;

/// <summary>Routes that may be added and removed while the server runs.</summary>
internal sealed class RouteTable(IServiceProvider services) : EndpointDataSource, IDisposable
{
    private readonly Lock _changing = new();
    private volatile Endpoint[] _endpoints = [];
    private CancellationTokenSource _changed = new();

    public override IReadOnlyList<Endpoint> Endpoints => _endpoints;

    public override IChangeToken GetChangeToken() => new CancellationChangeToken(_changed.Token);

    /// <summary>Disposing of the result removes the routes.</summary>
    public IDisposable Add(Action<IEndpointRouteBuilder> map)
    {
        var group = new Group(this, services);
        map(group);
        group.Added = [.. group.DataSources.SelectMany(source => source.Endpoints)];
        Change(endpoints => endpoints.Concat(group.Added));
        return group;
    }

    public void Dispose() => _changed.Dispose();

    private void Change(Func<Endpoint[], IEnumerable<Endpoint>> change)
    {
        lock (_changing)
        {
            _endpoints = [.. change(_endpoints)];
            using CancellationTokenSource earlier = Interlocked.Exchange(ref _changed, new());
            earlier.Cancel();
        }
    }

    private sealed class Group(RouteTable table, IServiceProvider services) : IEndpointRouteBuilder, IDisposable
    {
        public Endpoint[] Added { get; set; } = [];

        public IServiceProvider ServiceProvider => services;

        public ICollection<EndpointDataSource> DataSources { get; } = [];

        public IApplicationBuilder CreateApplicationBuilder() => new ApplicationBuilder(services);

        public void Dispose() => table.Change(endpoints => endpoints.Except(Added));
    }
}
