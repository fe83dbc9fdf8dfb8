using RcFirmware.Core.Numerics;
using RcFirmware.Core.Sharing;
using RcFirmware.Core.Totals;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Tests.Totals;

/// <summary>One table, fed entries that are laid out as docs/internals/protocol.md says.</summary>
public class TotalsTableTests
{
    private const int Own = 0x7701;

    private WholeSums _sums;
    private TotalsTable _table;
    private int _now;

    public TotalsTableTests() => Build(1, SumKind.Floored);

    private double Sum => _sums.Values[0] / Fixed.One;

    [Fact]
    public void Repeated_overtaken_and_own_entries_add_nothing()
    {
        Hear(2, count: 10, total: 3);
        Hear(2, count: 10, total: 3);
        Hear(2, count: 1, total: 1);
        Hear(Own, count: 20, total: 100);
        Hear(0x100, count: 20, total: 100);
        Hear(2, count: 12, total: 5);

        Assert.Equal(5, Sum);
    }

    [Fact]
    public void Two_boots_of_a_node_each_count_once_however_their_entries_mingle()
    {
        Hear(0x102, count: 20, total: 7);
        Hear(0x202, count: 5, total: 1);
        Hear(0x102, count: 20, total: 7);
        Hear(0x202, count: 6, total: 2);
        Hear(0x102, count: 21, total: 8);

        Assert.Equal(10, Sum);
    }

    [Theory]
    [InlineData(24, 6)]
    [InlineData(25, 1)]
    public void Growth_over_more_than_24_slots_is_a_backlog_and_what_follows_it_counts(int gap, double expected)
    {
        Hear(2, count: 1, total: 0);
        Hear(2, count: 1 + gap, total: 5);
        Hear(2, count: 2 + gap, total: 6);

        Assert.Equal(expected, Sum);
    }

    [Fact]
    public void A_count_and_a_total_may_wrap()
    {
        Hear(2, count: int.MaxValue - 10, total: 8_388_607);
        Hear(2, count: int.MinValue, total: -8_388_607);
        Hear(3, count: -10, total: 50);
        Hear(3, count: 5, total: 51);

        Assert.Equal(3, Sum);
    }

    [Theory]
    [InlineData(105_000, 105_000)]
    [InlineData(-105_000, -105_000)]
    [InlineData(1e12, 262_144)]
    public void The_largest_evidence_for_the_longest_gap_arrives_whole_in_each_of_six_sums(double each, double counted)
    {
        Build(6, SumKind.Floored);
        var theirs = new WholeSums(6, SumKind.Floored);
        var sender = new TotalsTable(theirs, keepsBacklog: false);
        sender.Clear(2);
        byte[] frame = new byte[Frame.MaxBytes];
        for (int slot = 1; slot <= 240; slot++)
        {
            for (int sum = 0; sum < 6; sum++)
            {
                theirs.Add(sum, each * Fixed.One);
            }

            if (slot % 24 == 0)
            {
                _table.Read(frame, sender.Write(frame, slot, 0, slot), slot);
            }
        }

        Assert.All(_sums.Values, value => Assert.Equal(240 * counted, value / Fixed.One));
    }

    [Fact]
    public void A_full_table_makes_room_only_from_the_silent_and_then_trusts_no_first_entry()
    {
        for (int id = 2; id <= 64; id++)
        {
            Hear(id, count: 1, total: 1);
        }

        Hear(65, count: 1, total: 1000);
        Assert.Equal(63, Sum);

        _now += 25;
        Hear(65, count: 10, total: 1000);
        Hear(2, count: 10, total: 1000);
        Assert.Equal(63, Sum);

        Hear(65, count: 11, total: 1002);
        Assert.Equal(65, Sum);
    }

    [Theory]
    [InlineData(1, 17)]
    [InlineData(2, 13)]
    [InlineData(6, 6)]
    public void Entries_that_do_not_fit_in_a_frame_take_turns(int sums, int entries)
    {
        Build(sums, SumKind.Floored);
        for (int id = 2; id <= 64; id++)
        {
            Hear(id, count: 1, total: 1);
        }

        byte[] frame = new byte[Frame.MaxBytes];
        HashSet<int> ids = [];
        for (int slot = 0; slot < Math.Ceiling(63.0 / (entries - 1)); slot++)
        {
            Assert.Equal(24 + (entries * (8 + (4 * sums))), _table.Write(frame, 1, relays: 255, _now));
            ids.UnionWith(Enumerable.Range(0, entries).Select(entry => (int)frame[24 + (entry * _table.EntryBytes)]));
        }

        Assert.Equal(Enumerable.Range(1, 64), ids.Order());
    }

    private void Build(int sums, SumKind kind)
    {
        _sums = new WholeSums(sums, kind);
        _table = new TotalsTable(_sums, keepsBacklog: false);
        _table.Clear(Own);
    }

    private void Hear(int source, int count, int total)
    {
        int[] words = [0, 0, 0, 0, 0, 0, source, count, .. _sums.Values.Select(_ => total * 256)];
        byte[] frame = [.. words.SelectMany(BitConverter.GetBytes)];
        _table.Read(frame, frame.Length, _now);
    }
}
