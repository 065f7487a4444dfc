using Jscd.Core;

namespace Jscd.Channels.Loss;

internal sealed record LossState(int NextFrame, bool? IsBad);

/// <summary>One link's losses, frame after frame. A chain with memory runs on from each frame into the next, as netem's does.</summary>
/// <remarks>
/// It runs through the frames that it is not given as if they were like the next that it is. So where all frames are alike, a
/// frame's losses are the same whichever node or thread draws them.
/// </remarks>
internal sealed class LossProcess(ulong seed)
{
    private int _nextFrame;
    private bool? _isBad;

    public LossState State
    {
        get => new(_nextFrame, _isBad);
        set => (_nextFrame, _isBad) = value;
    }

    public static SplitMix RandomFor(ulong seed, int frame) => SplitMix.For(seed, "loss", frame);

    public bool[] Draw(IPacketLoss? model, int frame, int packets, int groupLength)
    {
        bool[] isLost = new bool[packets];
        if (model is not GilbertElliott { HasMemory: true } chain)
        {
            SplitMix random = RandomFor(seed, frame);
            model?.Draw(ref random, isLost, groupLength);
            _nextFrame = frame + 1;
            _isBad = null;
            return isLost;
        }

        if (frame < _nextFrame)
        {
            _nextFrame = 0;
            _isBad = null;
        }

        for (; _nextFrame <= frame; _nextFrame++)
        {
            SplitMix random = RandomFor(seed, _nextFrame);
            _isBad = chain.DrawFrom(_isBad, ref random, isLost);
        }

        return isLost;
    }

    /// <summary>For a retransmission. A chain runs on through it. A pattern or an exact count is of a frame's first packets alone.</summary>
    public bool[] DrawAgain(IPacketLoss? model, Airing airing, int packets)
    {
        bool[] isLost = new bool[packets];
        if (model is GilbertElliott chain)
        {
            var random = SplitMix.For(airing.SeedFrom(seed), "loss", airing.Frame);
            bool isBad = chain.DrawFrom(_isBad, ref random, isLost);
            _isBad = chain.HasMemory ? isBad : null;
        }

        return isLost;
    }
}
