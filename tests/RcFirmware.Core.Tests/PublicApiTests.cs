using System.Reflection;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests;

/// <summary>The build fails if a released member changes. This guards the one kind of addition that breaks a program.</summary>
public class PublicApiTests
{
    [Fact]
    public void A_released_interface_or_base_class_asks_nothing_more_of_those_who_implement_it()
    {
        string[] released = File.ReadAllLines(Path.Combine(Checkout.Root, "firmware", "RcFirmware.Core", "PublicAPI.Shipped.txt"));
        Type[] open = [.. typeof(Node).Assembly.ExportedTypes.Where(type => type.IsAbstract && released.Contains(type.FullName))];

        Assert.Contains(typeof(INodeHost), open);
        Assert.All(open, type =>
        {
            string[] prefixes = type.IsInterface ? [.. type.GetInterfaces().Append(type).Select(part => $"{part.FullName}.")] : [$"abstract {type.FullName}."];
            IEnumerable<MethodInfo> demanded = type.GetInterfaces().Append(type).SelectMany(part => part.GetMethods()).Where(method => method.IsAbstract);
            int promised = released.Count(line => prefixes.Any(prefix => line.StartsWith(prefix, StringComparison.Ordinal)));
            Assert.Equal(promised, demanded.Count(method => type.IsInterface || method.DeclaringType == type));
        });
    }
}
