namespace Jscd.Fec.Ldpc.Encoders;

/// <summary>
/// Orders the checks so that each gives one more of a matrix's last bits from those before, as in Richardson and Urbanke's
/// approximate triangular form. Where no check does, a bit is set aside in the gap, as if it were known.
/// </summary>
internal sealed class Triangulation
{
    private readonly ParityCheckMatrix _matrix;
    private readonly int[] _firstHolder;
    private readonly int[] _holders;
    private readonly bool[] _isCheckUsed;
    private readonly bool[] _isSettled;
    private readonly int[] _openBits;
    private readonly Stack<int>?[] _checksByOpenBits;

    public Triangulation(ParityCheckMatrix matrix, int firstUnknown)
    {
        _matrix = matrix;
        (_firstHolder, _holders) = matrix.ByColumns();
        _isCheckUsed = new bool[matrix.Checks];
        _isSettled = new bool[matrix.Bits];
        _isSettled.AsSpan(0, firstUnknown).Fill(true);
        _openBits = new int[matrix.Checks];
        _checksByOpenBits = new Stack<int>?[matrix.MaxCheckWeight + 1];

        List<Pivot> tail = PeelLoneBits(firstUnknown);
        Substitute();
        StepsBeforeSpares = Steps.Count;
        tail.Reverse();
        Steps.AddRange(tail);
        GapBits.AddRange(Enumerable.Range(firstUnknown, matrix.Bits - firstUnknown).Where(bit => !_isSettled[bit]));
        SpareChecks = [.. Enumerable.Range(0, matrix.Checks).Where(check => !_isCheckUsed[check])];
    }

    /// <summary>Each check has, beside its own bit, only known bits, gap bits and the bits of earlier steps.</summary>
    public List<Pivot> Steps { get; } = [];

    /// <summary>The bits of later steps than these are in no spare check.</summary>
    public int StepsBeforeSpares { get; }

    public List<int> GapBits { get; } = [];

    /// <summary>The checks that no step uses, which are left to determine the gap bits.</summary>
    public int[] SpareChecks { get; }

    private ReadOnlySpan<int> ChecksOf(int bit) => _holders.AsSpan(_firstHolder[bit].._firstHolder[bit + 1]);

    // A bit that is in one check only can be worked out last. This takes up all of a staircase, and NR's extension.
    private List<Pivot> PeelLoneBits(int firstUnknown)
    {
        List<Pivot> peeled = [];
        int[] weights = new int[_matrix.Bits];
        Stack<int> lone = [];
        for (int bit = firstUnknown; bit < weights.Length; bit++)
        {
            weights[bit] = ChecksOf(bit).Length;
            lone.Push(bit);
        }

        while (lone.TryPop(out int bit))
        {
            if (weights[bit] != 1)
            {
                continue;
            }

            int check = FirstUnusedCheck(bit);
            peeled.Add(new Pivot(check, bit));
            _isCheckUsed[check] = true;
            _isSettled[bit] = true;
            foreach (int other in _matrix.BitsOf(check))
            {
                if (--weights[other] == 1)
                {
                    lone.Push(other);
                }
            }
        }

        return peeled;
    }

    private int FirstUnusedCheck(int bit)
    {
        int holder = _firstHolder[bit];
        while (_isCheckUsed[_holders[holder]])
        {
            holder++;
        }

        return _holders[holder];
    }

    private void Substitute()
    {
        for (int check = 0; check < _matrix.Checks; check++)
        {
            if (!_isCheckUsed[check])
            {
                foreach (int bit in _matrix.BitsOf(check))
                {
                    _openBits[check] += _isSettled[bit] ? 0 : 1;
                }

                File(check);
            }
        }

        while (NearestToSolved() is { } check)
        {
            int bit = BusiestOpenBit(check);
            if (_openBits[check] == 1)
            {
                _isCheckUsed[check] = true;
                Steps.Add(new Pivot(check, bit));
            }
            else
            {
                GapBits.Add(bit);
            }

            Settle(bit);
        }
    }

    // A check is filed again whenever its count falls, so the older entries are passed over.
    private int? NearestToSolved()
    {
        for (int open = 1; open < _checksByOpenBits.Length; open++)
        {
            while (_checksByOpenBits[open] is { Count: > 0 } checks)
            {
                int check = checks.Pop();
                if (_openBits[check] == open)
                {
                    return check;
                }
            }
        }

        return null;
    }

    private int BusiestOpenBit(int check)
    {
        int busiest = -1;
        foreach (int bit in _matrix.BitsOf(check))
        {
            if (!_isSettled[bit] && (busiest < 0 || ChecksOf(bit).Length > ChecksOf(busiest).Length))
            {
                busiest = bit;
            }
        }

        return busiest;
    }

    private void Settle(int bit)
    {
        _isSettled[bit] = true;
        foreach (int check in ChecksOf(bit))
        {
            if (--_openBits[check] > 0)
            {
                File(check);
            }
        }
    }

    private void File(int check) => (_checksByOpenBits[_openBits[check]] ??= []).Push(check);
}
