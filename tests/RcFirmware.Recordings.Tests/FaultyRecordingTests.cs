using RcFirmware.Core;

namespace RcFirmware.Recordings.Tests;

public sealed class FaultyRecordingTests : RecordingFixture
{
    private static readonly string Clean = Lines("time,a,b", 50, row => $"2025-03-14T15:00:{row:00}Z,{20 + (row % 3)}.5,7.25");

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("time,a,b\n", "no rows of readings")]
    [InlineData("a,b\n1.5,2\n1.6,2\n", "--slot")]
    [InlineData("time,a\n03/04/2025 10:00,1\n03/04/2025 10:01,2\n", "line 2: the date 03/04/2025 is ambiguous")]
    [InlineData("time\ta\n2025-03-14 10:00\t998\n2025-03-14 10:01\t1,002\n", "line 3: '1,002' could be 1.002 or 1002")]
    [InlineData("time,a,b\n2025-03-14 10:00,21,5,22,5\n2025-03-14 10:01,21,5,22,5\n", "line 2 has 5 cells, but the header in line 1 names 3")]
    [InlineData("time,a,a\n2025-03-14 10:00,1,2\n2025-03-14 10:01,1,2\n", "more than one column 'a'")]
    [InlineData("time,a,b\n2025-03-14 10:00,1,2\ntime,b,a\n2025-03-14 10:01,1,2\n2025-03-14 10:02,1,2\n", "line 3 starts a table with other columns")]
    [InlineData("time,a\n2025-03-14 10:00 IST,1\n2025-03-14 10:01 IST,2\n", "line 2: '2025-03-14 10:00 IST' is not a time")]
    [InlineData("time,node,t,rh\n2025-03-14 10:00,a,1,2\n2025-03-14 10:00,b,1,2\n", "--value-column: t, rh")]
    [InlineData("time,a\n10:00,1\n10:00,2\n10:01,3\n10:01,4\n10:02,5\n10:02,7\n", "line 3 repeats the time of line 2")]
    public void What_is_ambiguous_is_refused_with_its_place_and_cause(string text, string message)
    {
        string refusal = Refusal(text);

        Assert.Contains("a.csv", refusal);
        Assert.Contains(message, refusal);
    }

    [Theory]
    [InlineData(":10Z,21.5,", ":10Z,ERR,", "line 12: 'ERR' under 'a' is not a number", 50)]
    [InlineData(":10Z,21.5,7.25", ":10Z,2", "line 12: it has 2 cells", 49)]
    [InlineData("15:00:10Z", "25:00:10Z", "line 12: '2025-03-14T25:00:10Z' is not a time", 49)]
    [InlineData("15:00:10Z", "15:00:09Z", "line 12 repeats the time of line 11", 49)]
    public void A_stray_fault_is_skipped_with_a_warning(string good, string bad, string warning, int slots)
    {
        Recording recording = Read(Clean.Replace(good, bad));

        Assert.Contains(warning, Assert.Single(recording.Warnings));
        Assert.Equal(slots, recording.SlotCount);
    }

    [Fact]
    public void Many_faults_are_an_error() => Assert.Contains("line 3: '21.5.1.1'", Refusal(Clean.Replace("21.5", "21.5.1.1")));

    [Fact]
    public void A_column_that_is_mostly_unreadable_is_not_dropped_silently() =>
        Assert.Contains("line 2: '(20.5)'", Refusal(Clean.Replace("20.5", "(20.5)").Replace("21.5", "(21.5)")));

    [Fact]
    public void An_unknown_column_is_answered_with_the_known_ones() =>
        Assert.Contains("no column 'c'. It has: time, a, b", Refusal(Clean, new() { Columns = ["a", "c"] }));

    [Fact]
    public void An_empty_range_is_answered_with_the_files_range() =>
        Assert.Contains("from 2025-03-14T15:00:00Z to 2025-03-14T15:00:49Z", Refusal(Clean, new() { From = new DateTime(2026, 1, 1) }));

    [Fact]
    public void A_range_or_a_gap_that_cannot_be_meant_is_refused()
    {
        Assert.Contains("earlier than --to", Refusal(Clean, new() { From = new DateTime(2025, 3, 15), To = new DateTime(2025, 3, 14) }));
        Assert.Contains("not a length of time", Refusal(Clean, new() { From = DateTime.UnixEpoch.AddSeconds(20) }));
        Assert.Contains("longer than a slot", Refusal(Clean, new() { Gap = TimeSpan.FromSeconds(0.5) }));
    }

    [Theory]
    [InlineData("")]
    [InlineData("room ")]
    public void A_node_column_with_an_unknown_heading_is_pointed_out(string prefix)
    {
        string text = Lines("seconds,where,temperature", 90, row => $"{row},{prefix}{row % 3},{20 + (row % 3)}.{row % 7}");

        Assert.Contains("--node-column where", Assert.Single(Read(text).Warnings));
        Assert.Empty(Read(text, new() { NodeColumn = RecordingOptions.None }).Warnings);
        Assert.Equal(3, Read(text, new() { NodeColumn = "where" }).Nodes.Count);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void Whole_numbers_that_flicker_are_not_taken_for_nodes(int levels)
    {
        var random = new Random(1);
        Assert.Empty(Read(Lines("seconds,a,b", 300, row => $"{row},{20 + random.Next(levels)},7.5")).Warnings);
    }

    [Fact]
    public void A_dead_sensor_is_not_dropped_silently() =>
        Assert.Contains("for want of numbers: b", Assert.Single(Read(Clean.Replace("7.25", "nan")).Warnings));

    [Theory]
    [InlineData("M")]
    [InlineData("no data")]
    [InlineData("-9999")]
    public void A_marker_is_no_reading_however_common(string marker)
    {
        Recording recording = Read(Lines("time,a", 60, row => $"2025-03-14T15:{row:00}:00Z,{(row % 12 == 1 ? "7.5" : marker)}"));

        Assert.Equal(Enumerable.Repeat(7.5, 5), Readings(recording, 0));
        Assert.Contains("55 such cells skipped", Assert.Single(recording.Warnings));
    }

    [Theory]
    [InlineData("time,a,b", "7.5,#{0}!", "want of numbers: b")]
    [InlineData("time,a,b", "7.5,ERR", "want of numbers: b")]
    [InlineData("time,a,b", "7.5,{0}", "--columns names them: b")]
    [InlineData("time,a,lat", "7.5,1.{0}", "--columns names them: lat")]
    [InlineData("time,node,value,other", "a,7.5,1.{0}", "--value-column names them: other")]
    public void No_column_is_left_out_in_silence(string header, string cells, string warning)
    {
        Recording recording = Read(Lines(header, 20, row => $"2025-03-14T15:{row:00}:00Z,{cells.Replace("{0}", $"{row}")}"));

        Assert.Equal(["a"], recording.Nodes);
        Assert.Contains(warning, Assert.Single(recording.Warnings));
    }

    [Fact]
    public void A_bad_time_in_the_first_row_is_named() =>
        Assert.Contains("line 2: '2025-03-1415:00:00Z'", Assert.Single(Read(Clean.Replace("T15:00:00Z", "15:00:00Z")).Warnings));

    [Theory]
    [InlineData("\t")]
    [InlineData(",")]
    public void A_short_header_names_the_columns_that_it_reaches(string separator)
    {
        Recording recording = Read(Clean.Replace("time,a,b", "time,a").Replace(",", separator));

        Assert.Equal(["a", "column3"], recording.Nodes);
        Assert.Contains("named by their number", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void A_second_column_of_times_is_no_node() =>
        Assert.Equal(["a"], Read(Lines("time,rel_time,a", 20, row => $"2025-03-14T15:{row:00}:00Z,{60 * row},7.5")).Nodes);

    [Fact]
    public void A_counter_that_starts_again_is_not_shuffled_into_one_run() => Assert.Contains(
        "line 52: the time starts again", Refusal(Lines("millis,a", 100, row => $"{(4000 * (row % 50)) + (1300 * (row / 50))},7.{row % 3}")));

    [Fact]
    public void A_row_from_before_the_clock_was_set_is_no_restart() =>
        Assert.Equal(2, Read(Clean.Replace("2025-03-14T15:00:30Z", "1970-01-01T00:00:05Z")).Stretches.Count);

    [Fact]
    public void Too_many_nodes_are_refused() => Assert.Contains("the limit is 255", Refusal(
        Lines(string.Join(',', Enumerable.Range(0, 256).Select(node => $"n{node}")), 3, _ => string.Join(',', Enumerable.Repeat(1.5, 256))),
        new() { Slot = TimeSpan.FromSeconds(1) }));

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            string text = Clean[..300];
            for (int edit = 0; edit <= trial % 4; edit++)
            {
                int place = random.Next(150);
                text = text.Remove(place, random.Next(30)).Insert(place, random.GetString(",;\t \"\n#-:.e09aT/", random.Next(5)));
            }

            Exception error = Record.Exception(() => Read(text, new() { Slot = trial % 3 == 0 ? TimeSpan.FromSeconds(1) : null }));
            Assert.True(error is null or InputException, $"{text}\n{error}");
        }
    }
}
