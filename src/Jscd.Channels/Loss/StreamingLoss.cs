using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Draws losses a packet at a time, for a link that cannot see a frame's end coming.</summary>
/// <remarks>Told where each frame starts, it loses just the packets that <see cref="LossProcess"/> does with the same seed.</remarks>
/// <param name="seed">The scenario's.</param>
/// <param name="groupLength">The packets that an exact count or a pattern applies to.</param>
internal sealed class StreamingLoss(ulong seed, int groupLength)
{
    private readonly bool[] _group = new bool[groupLength];
    private SplitMix _random = LossProcess.RandomFor(seed, 0);
    private int _frames;
    private int _place;
    private GilbertElliott? _started;
    private bool? _isBad;

    public void BeginFrame()
    {
        _random = LossProcess.RandomFor(seed, _frames++);
        _started = null;
        _place = 0;
    }

    public bool Draw(IPacketLoss? model)
    {
        if (model is GilbertElliott chain)
        {
            bool isBad = chain == _started ? _isBad!.Value : chain.Start(chain.HasMemory ? _isBad : null, ref _random);
            bool isLost = chain.Step(ref isBad, ref _random);
            _isBad = isBad;
            _started = chain;
            return isLost;
        }

        if (_place == 0)
        {
            Array.Clear(_group);
            model?.Draw(ref _random, _group, groupLength);
        }

        bool isListed = _group[_place];
        _place = (_place + 1) % groupLength;
        return isListed;
    }
}
