using Jscd.Actors.Live;
using Jscd.Channels;
using Jscd.Channels.Link;
using Jscd.Channels.Loss;
using Jscd.Core;
using Jscd.Rtp;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Scenarios.Timing;

namespace Jscd.Actors.Relaying;

/// <summary>One direction of a relay: the link model of a run, for datagrams as they come. It has no socket and no clock.</summary>
/// <remarks>
/// It notes where the frames of an RTP stream start, and draws for each as a run does, so one seed loses the same packets in both.
/// RTCP and packets that are sent again have draws of their own.
/// </remarks>
internal sealed class RelayLeg
{
    // Where there are no matrices, a pattern counts this many packets from a frame's start.
    private const int LongestPattern = 4096;

    private readonly ChannelSettings _channel;
    private readonly LinkSettings _link;
    private readonly ChannelSchedule? _schedule;
    private readonly LiveControls? _controls;
    private readonly PacketPath _path;
    private readonly StreamingLoss _losses;
    private readonly StreamingLoss _otherLosses;
    private SplitMix _random;
    private SplitMix _otherRandom;
    private (double? Share, int? Count, IPacketLoss? Model) _loss;
    private RtpHeader? _latest;
    private int _frames;

    /// <param name="setup">Gives the link.</param>
    /// <param name="seed">Picks the draws.</param>
    /// <param name="controls">The dashboard's.</param>
    /// <exception cref="InvalidInputException">The loss model does not fit a group of packets.</exception>
    public RelayLeg(RunSetup setup, ulong seed, LiveControls? controls)
    {
        bool hasMatrices = ISchemeSetup.Of(setup.Scenario) is UlpSetup;
        if (setup.Channel.Loss is FixedLoss && !hasMatrices)
        {
            throw new InvalidInputException("a relay can lose an exact count only of a matrix; set scheme = ulp and ulp.packets");
        }

        int group = hasMatrices ? setup.Scenario.Get(UlpKeys.Packets) : LongestPattern;
        (setup.Channel.Loss as PatternLoss)?.CountDistribution(group);
        _channel = setup.Channel with { Seed = seed };
        _link = setup.LinkOfDatagrams;
        _schedule = setup.Schedule;
        _controls = controls;
        _path = new PacketPath(_link, seed);
        _losses = new StreamingLoss(seed, group);
        _otherLosses = new StreamingLoss(SplitMix.For(seed, "other losses", 0).Next(), group);
        _random = SplitMix.For(seed, "link", 0);
        _otherRandom = SplitMix.For(seed, "other link", 0);
        _loss = (null, null, _channel.Loss);
    }

    public LegCounts Counts { get; } = new();

    /// <param name="datagram">Is only looked at.</param>
    /// <param name="nowMs">From the first datagram. It must not fall.</param>
    /// <param name="arrivalsMs">Has room for two.</param>
    /// <returns>How many copies get to the far end.</returns>
    public int Take(ReadOnlySpan<byte> datagram, double nowMs, Span<double> arrivalsMs)
    {
        bool isOfStream = Follow(datagram);
        ref SplitMix random = ref isOfStream ? ref _random : ref _otherRandom;
        IPacketLoss? model = LossAt(nowMs);
        bool isHit = isOfStream ? _losses.Draw(model) : _otherLosses.Draw(model as GilbertElliott);
        int copies = random.NextShare() < _link.Duplicate ? 2 : 1;
        int bytes = _link.BytesOnWire(datagram.Length);
        Counts.Packets++;
        Counts.WireBytes += bytes;
        Counts.Duplicated += copies - 1;
        int arrivals = 0;
        for (int copy = 0; copy < copies; copy++)
        {
            if (_path.Send(nowMs, bytes, _controls?.Current.LinkDelayMs ?? _link.DelayMs, ref random) is not { } atMs)
            {
                Counts.Overflowed++;
            }
            else if (isHit && copy == copies - 1)
            {
                Counts.Lost++;
            }
            else
            {
                arrivalsMs[arrivals++] = atMs;
            }
        }

        return arrivals;
    }

    private IPacketLoss? LossAt(double nowMs)
    {
        double? share = _controls?.Current.Loss ?? _schedule?.At(nowMs).Loss;
        int? count = share is null ? _schedule?.At(nowMs).LostPackets : null;
        if (share != _loss.Share || count != _loss.Count)
        {
            _loss = (share, count, _channel.With(null, share).Losing(count).Loss);
        }

        return _loss.Model;
    }

    // Returns whether it is a packet's first sending. Traffic that is not RTP at all is one long frame.
    private bool Follow(ReadOnlySpan<byte> datagram)
    {
        if (!RtpHeader.TryParse(datagram, out RtpHeader header, out _))
        {
            return _latest is null && !RtpHeader.IsControl(datagram);
        }

        if (_latest is { } latest && latest.Ssrc == header.Ssrc && (short)(header.Sequence - latest.Sequence) <= 0)
        {
            return false;
        }

        if (_latest is not { Marker: false } before || before.Timestamp != header.Timestamp || before.Ssrc != header.Ssrc)
        {
            _losses.BeginFrame();
            _random = SplitMix.For(_channel.Seed, "link", _frames++);
        }

        _latest = header;
        return true;
    }
}
