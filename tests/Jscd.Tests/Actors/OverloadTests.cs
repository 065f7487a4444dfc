using System.Text.Json.Nodes;
using Jscd.Actors.Timing;
using Jscd.Tests.Support;

namespace Jscd.Tests.Actors;

public class OverloadTests : Scratch
{
    private const string Live = "deadline=200ms pipeline.overload=drop-oldest";

    // A frame's encoding takes 37 ms, and one is due every 10.
    private const string Crowded =
        "input.frames=60 input.fps=100 input.encode-once=on cost.encoder-mpixel-s=1 deadline=120ms pipeline.overload=drop-oldest compare=off";

    [Theory]
    [InlineData(Live, 60)]
    [InlineData(Live, 100)]
    [InlineData(Live, 130)]
    [InlineData(Live, 160)]
    [InlineData("deadline=200ms", 100)]
    [InlineData("deadline=200ms pipeline.frames-in-flight=32", 60)]
    public void With_a_source_twice_too_fast_most_of_what_the_machine_can_do_is_in_time(string settings, double workMs)
    {
        double ShareOfMachine(string rule) =>
            new ModelMachine($"{settings} pipeline.admit={rule}", Around(workMs)).Send(100, workMs / ModelMachine.Cores / 2).Count(IsInTime)
            / 50.0;

        Assert.InRange(ShareOfMachine("auto"), 0.85, 1.15);
        Assert.True(workMs < 130 || ShareOfMachine("all") < 0.2);
    }

    [Fact]
    public void Frames_are_kept_apart_where_a_crowd_would_have_their_decoding_cut_short()
    {
        static bool IsSlow(Journey frame) => frame.Steps.Any(step => step.Place == Places.ChannelDecoder && step.EndMs > frame.DueMs + 75);
        static int Whole(ModelMachine machine) =>
            machine.Journeys(400, intervalMs: 25).Count(frame => IsInTime(frame.Fate) && !IsSlow(frame));

        // The machine could do 200.
        Assert.InRange(Whole(new ModelMachine(Live, Around(100))), 0, 20);
        Assert.InRange(Whole(new ModelMachine(Live, Around(100)) { IsCutShort = IsSlow }), 120, 200);
    }

    [Fact]
    public void Where_only_a_frame_that_has_both_cores_is_in_time_frames_go_one_by_one()
    {
        Fate[] fates = new ModelMachine(Live, Around(260)).Send(200, intervalMs: 65);
        Assert.InRange(fates.Count(IsInTime), 60, 100);
        Assert.InRange(fates.Count(fate => fate == Fate.Late), 0, 10);
    }

    [Theory]
    [InlineData(70, 40, 0)]
    [InlineData(165, 100, 0)]
    [InlineData(30, 20, 150)]
    [InlineData(60, 40, 170)]
    [InlineData(60, 40, 400)]
    public void A_machine_that_keeps_up_drops_nothing_however_slow_the_link(double workMs, double intervalMs, double linkMs) =>
        Assert.DoesNotContain(
            Fate.Displaced,
            new ModelMachine($"{Live} pipeline.frames-in-flight=32", Around(workMs)) { LinkMs = _ => linkMs }.Send(100, intervalMs)
        );

    [Fact]
    public void A_link_that_is_slow_for_a_spell_costs_no_frame_at_the_source()
    {
        var machine = new ModelMachine($"{Live} pipeline.frames-in-flight=32", Around(40))
        {
            LinkMs = frame =>
                frame is >= 20 and < 40 ? 10 * (frame - 19)
                : frame is >= 40 and < 50 ? 20 * (50 - frame)
                : 10,
        };
        Fate[] fates = machine.Send(80, intervalMs: 40);
        Assert.Contains(Fate.Late, fates);
        Assert.DoesNotContain(Fate.Displaced, fates);
    }

    [Theory]
    [InlineData(Live, 0)]
    [InlineData(Live, 20)]
    [InlineData("deadline=200ms", 0)]
    [InlineData("deadline=200ms", 20)]
    public void Half_a_second_after_a_stall_every_frame_is_in_time_again(string settings, int stalled)
    {
        // The stall is over after 1.2 s, or 30 frames.
        Fate[] fates = new ModelMachine(settings, frame => frame == stalled ? 2000 : 50).Send(100, intervalMs: 40);
        Assert.False(IsInTime(fates[stalled]));
        Assert.All(fates[(stalled + 43)..], fate => Assert.Equal(Fate.Going, fate));
    }

    [Fact]
    public void A_deadline_that_no_frame_can_meet_does_not_shut_the_gate()
    {
        Fate[] fates = new ModelMachine(Live, frame => frame < 100 ? 600 : 50).Send(200, intervalMs: 40);
        Assert.All(fates[40..100].Chunk(15), spell => Assert.Contains(Fate.Late, spell));
        Assert.All(fates[130..], fate => Assert.Equal(Fate.Going, fate));
    }

    [Fact]
    public async Task The_virtual_clock_turns_frames_away_only_when_asked_or_calibrated_and_no_frame_vanishes()
    {
        string picture = SmallPicture();
        Outcome stored = await Jscd(["run", "--input", picture, "--out", NewPath(), "--json", .. Set(Crowded)]);
        JsonNode asked = await Run(picture, $"{Crowded} pipeline.admit=in-time");
        JsonNode calibrated = await Run(picture, $"{Crowded} cost.cores-per-stage=1");
        JsonNode held = await Run(picture, $"{Crowded} pipeline.admit=in-time pipeline.overload=hold");

        Assert.InRange(stored.Json.Number("frames.delivered"), 1, 5);
        Assert.Contains("pipeline.admit = in-time", stored.Error);
        Assert.InRange(asked.Number("frames.delivered"), 14, 18);
        Assert.Equal(asked.Digest(), calibrated.Digest());
        Assert.Equal(60, asked.Number("frames.delivered") + asked.Number("frames.late") + asked.Number("frames.dropped"));
        Assert.InRange(held.Number("frames.delivered"), 14, 18);
        Assert.Equal(60, held.Number("frames.delivered") + held.Number("frames.late"));
    }

    [Fact]
    public async Task Virtual_stages_that_take_two_cores_each_fill_them_sooner_and_are_slower_without()
    {
        string picture = SmallPicture();
        async Task<double> SlowestMs(string settings) =>
            (await Run(picture, $"compare=off input.encode-once=on input.fps=1000 {settings}")).Number("latency_ms.max");

        Assert.Equal(
            await SlowestMs("input.frames=4 cost.cores=1"),
            await SlowestMs("input.frames=4 cost.cores=2 cost.cores-per-stage=2"),
            1e-6
        );
        Assert.Equal(2 * await SlowestMs(""), await SlowestMs("cost.cores-per-stage=2 pipeline.share-cores=off"), 1e-6);
    }

    private static bool IsInTime(Fate fate) => fate == Fate.Going;

    // Frames differ by up to a tenth.
    private static Func<int, double> Around(double workMs) => frame => workMs * (1 + (0.1 * Math.Sin(frame * frame)));
}
