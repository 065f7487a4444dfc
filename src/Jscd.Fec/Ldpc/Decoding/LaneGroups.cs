namespace Jscd.Fec.Ldpc.Decoding;

/// <summary>The spare groups of one code. All its decoders share them, so a frame holds memory only for the words that are open.</summary>
internal sealed class LaneGroups(ParityCheckMatrix matrix, int lanes)
{
    private readonly Stack<LaneGroup> _spare = [];
    private int _made;

    public LaneGroup Rent()
    {
        lock (_spare)
        {
            if (_spare.TryPop(out LaneGroup? group))
            {
                return group;
            }

            // Groups come back in the middle of decoding, which must not allocate.
            _spare.EnsureCapacity(++_made);
        }

        return new LaneGroup(matrix, lanes);
    }

    public void Return(LaneGroup group)
    {
        group.ActiveLanes = 0;
        lock (_spare)
        {
            _spare.Push(group);
        }
    }
}
