using System.Text;
using CsCheck;
using RcFirmware.Core.Settings;
using RcFirmware.Core.Wire;
using RcFirmware.Desktop;
using RcFirmware.Simulation.Networks;
using RcFirmware.Testing;

namespace RcFirmware.Core.Tests.Protocol;

/// <summary>A million damaged inputs for each parser at full <see cref="Effort"/>, in seeded batches.</summary>
public class MutationTests
{
    private const int Batch = 1000;

    private static readonly int Batches = Effort.Of(1000);

    private static readonly string[] Files =
    [
        "format = 1\nnode-id = 3 # hall\nkey = none\nshift = 0,25\nthreshold = 7.1e0\n",
        "node-name = \"a \"\"b\"\"\"\nsigma.\"a \"\"b\"\"\" = 0.02\nslot = 4s\nnode-id=1\nkey=none",
        "task = sprt\r\nmodel = variance\r\nsigma-ratio = 0.5\r\nerror = 0.01\r\nnode-id = 2\r\nkey = none",
        "task = estimate\nforgetting = 10min\nquantity = pressure\nnode-id = 9\nkey = none",
    ];

    [Fact]
    public void Mutated_frames_throw_nothing_and_a_rejected_one_changes_nothing()
    {
        // Without a key, many mutants pass the first checks and reach the code behind them.
        long[] verdicts = new long[Enum.GetValues<Verdict>().Length];
        Gen.Int.Sample(
            seed =>
            {
                var rng = new Rng(seed);
                string settings = rng.Chance(0.3) ? $"{Bench.Page}; rule = totals" : Bench.Page;
                (SimulatedNetwork network, List<byte[]> recorded) = AuthenticationTests.Record(settings, authenticated: rng.Chance(0.1));
                byte[][] frames = [.. recorded.DistinctBy(frame => frame[Frame.Kind]), .. recorded.TakeLast(10)];
                Node node = network.Boards[0].Node;
                string beliefs = node.Beliefs();
                for (int i = 1; i <= Batch; i++)
                {
                    byte[] mutant = Mutate(frames[rng.Below(frames.Length)], rng, () => (byte)rng.Below(256));
                    Verdict verdict = node.Receive(mutant, mutant.Length);
                    Interlocked.Increment(ref verdicts[(int)verdict]);
                    string after = node.Beliefs();
                    Assert.True(verdict == Verdict.Accepted || after == beliefs, $"A {verdict} frame changed the node: {Convert.ToHexString(mutant)}");
                    beliefs = after;
                }

                network.Run(20, network.Noise());
            },
            iter: Batches,
            seed: "0N0XIzNsQ0O2",
            threads: 1);

        Assert.Equal(Batches * Batch, verdicts.Sum());
        Assert.DoesNotContain(0, verdicts);
    }

    [Fact]
    public void Mutated_settings_either_load_or_name_their_fault()
    {
        byte[] likely = Encoding.UTF8.GetBytes("0123456789.,-+e=#\" \n\r\t\0é😀");
        (long loaded, long refused) = (0, 0);
        Gen.Int.Sample(
            seed =>
            {
                var rng = new Rng(seed);
                for (int i = 0; i < Batch; i++)
                {
                    byte[] mutant = Mutate(Encoding.UTF8.GetBytes(Files[rng.Below(Files.Length)]), rng, () => likely[rng.Below(likely.Length)]);
                    try
                    {
                        var settings = new NodeSettings(SettingsFile.Parse(Encoding.UTF8.GetString(mutant), "mutant.conf"));
                        Assert.True(double.IsFinite(settings.Detection.Up.Evaluate(1)) && settings.Sensor.Sigma > 0);
                        loaded++;
                    }
                    catch (InputException error)
                    {
                        Assert.StartsWith("mutant.conf", error.Message, StringComparison.Ordinal);
                        refused++;
                    }
                }
            },
            iter: Batches,
            seed: "0N0XIzNsQ0O2",
            threads: 1);

        Assert.Equal(Batches * Batch, loaded + refused);
        Assert.True(Math.Min(loaded, refused) > Batches * Batch / 100);
        Assert.Empty(SettingsFile.Empty.ToArray());
    }

    private static byte[] Mutate(byte[] original, Rng rng, Func<byte> anyByte)
    {
        List<byte> bytes = [.. original];
        for (int edits = 1 + rng.Below(3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = rng.Below(bytes.Count);
            switch (rng.Below(8))
            {
                case 0:
                    bytes.RemoveRange(at, rng.Chance(0.5) ? 1 : bytes.Count - at);
                    break;
                case 1:
                    bytes.InsertRange(at, [.. Enumerable.Range(0, rng.Chance(0.9) ? 1 : 300).Select(_ => anyByte())]);
                    break;
                case 2:
                    bytes[at] ^= (byte)(1 << rng.Below(8));
                    break;
                default:
                    bytes[at] = anyByte();
                    break;
            }
        }

        return [.. bytes];
    }
}
