using System.Text.Json;
using System.Text.Json.Nodes;
using PuppeteerSharp;
using RcFirmware.Core.Settings;
using RcFirmware.Desktop.Goals;
using RcFirmware.Live.Boards;
using RcFirmware.Monitor.Messages;
using RcFirmware.Monitor.Problems;
using RcFirmware.Monitor.Tuning;
using RcFirmware.Monitor.Watching;
using RcFirmware.Testing;

namespace RcFirmware.Monitor.Tests;

/// <summary>The monitor's side of learning and of its settings' problems. The learner is stood in.</summary>
public sealed class LearningTests : IClassFixture<Chromium>, IDisposable
{
    private const string Learnt = "threshold = 9\nsigma = 0.1\nsigma.hall = 0.1\n";

    private readonly ScratchFolder _folder = new();
    private readonly StandInLearner _learner = new();
    private readonly BoardSite _boards;
    private readonly Chromium _chromium;

    public LearningTests(Chromium chromium)
    {
        _chromium = chromium;
        _folder.Write("provision.conf", $"""
            network = home
            slot = 1min
            quantity = temperature
            broker = 127.0.0.1
            survey = on
            remote-settings = on
            key = {new string('b', 64)}
            node-id.hall = 1
            """);
        _boards = new BoardSite(_folder.Root);
        _boards.StartSurvey();
    }

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task It_learns_after_an_hour_tells_of_a_lost_goal_and_stays_paused_after_going_back()
    {
        var goal = new Goal("1", TimeSpan.FromMinutes(30));
        await using Site site = await StartAsync(new LearningOptions(TimeSpan.FromDays(1), goal));
        await site.Monitor.LearnAsync();
        Assert.Equal("goal", (string)(await site.GetAsync("api/detection"))["origin"]);

        _learner.Answer = new LearningReview(3600, "Better") { Settings = Learnt, Shortfall = "Only 2 is found." };
        await RecordAsync(site, minutes: 30);
        Assert.Empty(_learner.Requests);
        await RecordAsync(site, minutes: 35);
        Assert.Equal((goal, 1), (Assert.Single(_learner.Requests).Goal, _learner.Requests[0].SettingsLevel));
        Assert.Equal(("Better", "9"), (_boards.History()[^1].Note, _boards.Read().Settings.Text("threshold")));
        Assert.Contains(site.Home.Problems, problem => problem is { Kind: ProblemKind.GoalNotMet, Text: "Only 2 is found." });

        Assert.Contains("detection stops", (string)(await site.GetAsync("api/revisions/1/change"))["stops"]);
        await site.PostAsync("api/revisions/1/restore");
        await site.RestartMonitorAsync();
        await RecordAsync(site, minutes: 70);
        Assert.Single(_learner.Requests);
        Assert.Null(_boards.Read().Settings.Text("threshold"));
        Assert.True((bool)(await site.GetAsync("api/detection"))["learning"]["paused"]);
        Assert.Contains("Resume learning", Assert.Single(site.Home.Problems, problem => problem.Kind == ProblemKind.GoalNotMet).Text);
    }

    [Fact]
    public void A_shortfall_outlasts_a_revision_but_not_its_goal()
    {
        var goal = new Goal("1", TimeSpan.Zero);
        var record = new LearningRecord(Revision: 3, Review: new(3600, "Kept") { Shortfall = "Only 2." }) { Goal = goal.Describe() };

        Assert.StartsWith("Only 2. That was before", record.ShortfallAt(4, goal));
        Assert.Null(record.ShortfallAt(4, goal with { SmallestChange = "2" }));
    }

    [SkippableFact]
    public async Task A_review_that_hangs_is_stopped_and_listed_and_not_repeated_at_once()
    {
        await using Site site = await StartAsync(new LearningOptions(TimeSpan.FromDays(1), Goal: null));
        _learner.Hangs = () => site.Clock.Advance(LearningLoop.LongestReview.TotalSeconds);

        await RecordAsync(site, minutes: 65).WaitAsync(TimeSpan.FromMinutes(1));
        await site.Monitor.LearnAsync();

        Assert.Single(_learner.Requests);
        Assert.Contains(site.Home.Problems, problem => problem.Kind == ProblemKind.NotLearning && problem.Text.Contains("was stopped"));
    }

    [SkippableFact]
    public async Task A_review_waits_for_an_alarm_to_end_and_its_failure_is_a_problem()
    {
        await using Site site = await StartAsync(new LearningOptions(TimeSpan.FromDays(1), Goal: null));
        await RecordAsync(site, minutes: 65, alarm: true);
        Assert.Empty(_learner.Requests);

        await RecordAsync(site, minutes: 5);

        Assert.Single(_learner.Requests);
        Assert.Contains(site.Home.Problems, problem => problem.Kind == ProblemKind.NotLearning && problem.Text.Contains("No answer"));
    }

    [SkippableFact]
    public async Task Settings_that_no_longer_fit_a_new_sensor_and_the_end_of_detection_are_problems()
    {
        _boards.Apply(SettingsFile.Parse(Learnt, "test"), "Calibrated");
        await using Site site = await StartAsync(learning: null);
        await site.SendAsync("rcnet/home/hall/state", State(new { }));
        Assert.Empty(site.Home.Problems);

        Edit(settings => settings.Set("rule", "totals"));
        Edit(settings => settings.Complete(["porch"]));

        await site.SendAsync("rcnet/home/porch/state", State(new { id = 2 }));
        await site.SendAsync("rcnet/home/hall/state", State(new { threshold = (double?)null }));

        Assert.Contains("rule = totals", Problem(ProblemKind.StaleCalibration).Text);
        Assert.Equal(["porch"], Problem(ProblemKind.Uncalibrated).Nodes);
        Assert.Equal(["hall"], Problem(ProblemKind.NotDetecting).Nodes);

        Problem Problem(ProblemKind kind) => Assert.Single(site.Home.Problems, problem => problem.Kind == kind);
    }

    [SkippableFact]
    public async Task Settings_that_could_not_be_sent_are_a_problem_until_they_are()
    {
        await using Site site = await StartAsync(learning: null);
        await site.SendAsync("rcnet/home/hall/state", State(new { revision = 1 }));
        _boards.Apply(SettingsFile.Parse(Learnt, "test"), "Calibrated");
        site.Broker.Kill();

        await Assert.ThrowsAsync<IOException>(site.Monitor.PublishSettingsAsync);
        Assert.Contains(site.Home.Problems, problem => problem.Kind == ProblemKind.UnsentSettings);

        await site.RestartBrokerAsync();
        await site.Monitor.PublishSettingsAsync();
        Assert.DoesNotContain(site.Home.Problems, problem => problem.Kind == ProblemKind.UnsentSettings);
    }

    [SkippableFact]
    public async Task A_problem_of_the_settings_has_not_ended_just_because_they_cannot_be_read()
    {
        using var receiver = new Receiver();
        _boards.Apply(SettingsFile.Parse(Learnt, "test"), "Calibrated");
        Edit(settings => settings.Set("rule", "totals"));
        await using Site site = await Site.StartAsync(notify: receiver.HomeAssistant, tuned: new(_boards, _learner, null));
        await site.SendAsync("rcnet/home/hall/state", State(new { intervalSeconds = 3600 }));
        site.Pass(60);

        File.Delete(_folder.PathOf("provision.conf"));
        site.Pass(60);
        await site.SendNoticesAsync();

        Assert.Equal(
            ["problem stale-calibration", "problem boards-folder"],
            receiver.Taken.Select(post => $"{post.Json["type"]} {post.Json["kind"]}"));
    }

    [Fact]
    public async Task The_loss_of_the_last_limit_is_told_once_even_by_a_monitor_that_started_since()
    {
        using var receiver = new Receiver();
        Edit(settings => settings.Set("alarm-above", "30"));
        await using var watcher = new Watcher(new() { Broker = null, Notify = receiver.HomeAssistant });
        void Hear(int revision) => watcher.Roster.TryHear(
            new StateMessage("home", "hall", new() { Task = "page", Survey = true, Revision = revision }), watcher.Clock.Now, out _);
        Hear(revision: 2);
        _boards.GoBack(1);
        var notices = new NarrowingNotices(watcher, _boards);
        notices.Review(_boards.Read());

        Hear(revision: 3);
        notices.Review(_boards.Read());
        notices.Review(_boards.Read());
        await watcher.Notifier.PollAsync();
        await watcher.Notifier.PollAsync();

        Assert.Contains("nothing will raise an alarm", Assert.Single(receiver.Taken).Body);
    }

    [SkippableFact]
    public async Task A_network_is_starting_until_every_quantity_is_ready_and_starting_again_is_a_problem()
    {
        await using Site site = await Site.StartAsync();
        JsonObject starting = State(new { readyInSeconds = new { temperature = 0, humidity = 190 } });
        await site.SendAsync("rcnet/home/hall/state", starting);
        Assert.Equal((Verdict.Waiting, 0), (site.Home.Verdict, site.Home.Problems.Count));

        await site.SendAsync("rcnet/home/hall/state", State(new { }));
        Assert.Equal(Verdict.Quiet, site.Home.Verdict);

        await site.RestartMonitorAsync();
        await site.SendAsync("rcnet/home/hall/state", starting);
        Assert.EndsWith("For humidity, that takes 3.2 min more.", Assert.Single(site.Home.Problems).Text);
    }

    [SkippableFact]
    public async Task The_page_shows_the_time_left_what_can_be_found_and_what_going_back_would_stop()
    {
        _learner.Answer = new LearningReview(3600, "Better") { Settings = Learnt, Finds = [new("temperature", 0.42, 900)], Alarms = 0 };
        await using Site site = await StartAsync(new LearningOptions(TimeSpan.FromDays(1), Goal: null));
        await using IPage page = await _chromium.OpenAsync(site.Monitor.Address);
        await site.SendAsync("rcnet/home/hall/state", State(new { readyInSeconds = new { temperature = 0, humidity = 190 } }));
        await page.SeeAsync("#verdict", "Temperature: ready. Humidity: ready in 3 min.");

        await RecordAsync(site, minutes: 65);
        await page.SeeAsync("#detection", "it finds a change of 0.42 °C over 15 min");
        await page.PressAsync("#detection", "See earlier settings");
        await page.PressAsync("#revisions", "Go back");
        await page.SeeAsync("#revision", "detection stops");
        await page.PressAsync("#revision", "Go back to revision 1");
        await page.SeeAsync("#detection", "Learning is paused");
        Assert.Empty(_chromium.Faults);
    }

    private static JsonObject State(object more) => Site.With(
        Site.With(Site.State(), new { liveNodes = 1, neighbours = Array.Empty<int>(), remoteSettings = true, survey = true }), more);

    private void Edit(Action<SiteSettings> change)
    {
        using var edit = new SiteEdit(_folder.Root);
        change(edit.Settings);
        edit.Save("By hand");
    }

    private Task<Site> StartAsync(LearningOptions learning) => Site.StartAsync(
        tuned: new Tuned(_boards, _learner, learning is null ? null : learning with { CheckEvery = Timeout.InfiniteTimeSpan }));

    // A reading at each end is enough to span the time.
    private static async Task RecordAsync(Site site, int minutes, bool alarm = false)
    {
        for (int end = 0; end < 2; end++)
        {
            site.Clock.Advance(end == 0 ? 1 : 60 * minutes);
            await site.SendAsync("rcnet/home/hall/state", State(new { alarm, intervalSeconds = 86_400 }));
            double reading = site.Clock.GetUtcNow().ToUnixTimeSeconds();
            await site.SendAsync("rcnet/home/hall/reading", new { reading, slotSeconds = 60 });
            await Wait.UntilAsync(async () =>
                (await (await site.Http.GetAsync("api/survey.csv")).Content.ReadAsStringAsync()).Contains($",{reading}"));
        }

        site.Clock.Advance(1);
        await site.Monitor.LearnAsync();
    }

    private sealed class StandInLearner : ICalibrator
    {
        public List<LearningRequest> Requests { get; } = [];

        public LearningReview Answer { get; set; }

        /// <summary>If set, it is called, and the review never ends by itself.</summary>
        public Action Hangs { get; set; }

        public async Task<LearningReview> LearnAsync(CalibrationInput input, LearningRequest request, CancellationToken cancellation)
        {
            Assert.Contains("hall", File.ReadAllText(Path.Combine(input.Folder, input.RecordingFile)));
            Requests.Add(request);
            Hangs?.Invoke();
            await Task.Delay(Hangs is null ? 0 : Timeout.Infinite, cancellation);
            return Answer ?? throw new IOException("No answer.");
        }

        public Task<JsonElement> CalibrateAsync(
            CalibrationInput input, CalibrationRequest request, string outFile, Action<double> progress, CancellationToken cancellation) =>
            throw new NotSupportedException();

        public Task<JsonElement> ReplayAsync(CalibrationInput input, double loss, Action<double> progress, CancellationToken cancellation) =>
            throw new NotSupportedException();
    }
}
