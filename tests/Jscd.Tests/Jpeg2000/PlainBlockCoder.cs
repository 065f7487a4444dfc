using Jscd.Jpeg2000.Coding;

namespace Jscd.Tests.Jpeg2000;

/// <summary>The coding passes of Annex D, a coefficient at a time. The vector kernels are held to it.</summary>
internal sealed class PlainBlockCoder(BlockShape shape, int[] values, int fractionBits)
{
    // For each coefficient, the lowest bit-plane that a pass has coded.
    private readonly int[] _lowestPlane = [.. Enumerable.Repeat(int.MaxValue, values.Length)];
    private readonly bool[] _isSignificant = new bool[values.Length];
    private readonly bool[] _wasRefined = new bool[values.Length];
    private List<(int Context, int Bit)> _decisions = [];
    private int _plane;

    public int Planes { get; } = 32 - int.LeadingZeroCount(values.Max(Math.Abs) >> fractionBits);

    /// <summary>What a decoder makes of each coefficient so far, in halves of the quantiser's step.</summary>
    public int[] HalfSteps =>
        [
            .. values.Select(
                (value, at) => _isSignificant[at] ? Math.Sign(value) * (((Steps(at) >> _lowestPlane[at] << 1) | 1) << _lowestPlane[at]) : 0
            ),
        ];

    /// <summary>In squares of the coefficients' lowest bit.</summary>
    public double SquaredError => values.Zip(HalfSteps, (value, halves) => Math.Pow(value - ((long)halves << fractionBits) / 2, 2)).Sum();

    public List<(int Context, int Bit)> Code(int pass)
    {
        (_decisions, _plane) = ([], CodingPass.PlaneOf(pass, Planes));
        for (var top = 0; top < shape.Height; top += 4)
        {
            for (var x = 0; x < shape.Width; x++)
            {
                for (var y = CodingPass.IsCleanUp(pass) ? CodeRun(x, top) : top; y < Math.Min(top + 4, shape.Height); y++)
                {
                    CodeOne(pass, x, y);
                }
            }
        }

        return _decisions;
    }

    private int At(int x, int y) => (y * shape.Width) + x;

    private int Steps(int at) => Math.Abs(values[at]) >> fractionBits;

    private int BitOf(int x, int y) => (Steps(At(x, y)) >> _plane) & 1;

    private int SignAt(int x, int y) =>
        x >= 0 && x < shape.Width && y >= 0 && y < shape.Height && _isSignificant[At(x, y)] ? Math.Sign(values[At(x, y)]) : 0;

    private int ContextAt(int x, int y)
    {
        int Pair(int across, int down) => Math.Abs(SignAt(x + across, y + down)) + Math.Abs(SignAt(x - across, y - down));
        return CodingContexts.SignificanceContext(shape.Orientation, Pair(1, 0), Pair(0, 1), Pair(1, 1) + Pair(1, -1));
    }

    private void CodeOne(int pass, int x, int y)
    {
        var at = At(x, y);
        if (_lowestPlane[at] == _plane || _isSignificant[at] != CodingPass.IsRefinement(pass))
        {
            return;
        }

        if (_isSignificant[at])
        {
            _decisions.Add((_wasRefined[at] ? 16 : 14 + Math.Sign(ContextAt(x, y)), BitOf(x, y)));
            (_wasRefined[at], _lowestPlane[at]) = (true, _plane);
        }
        else if (CodingPass.IsCleanUp(pass) || ContextAt(x, y) != 0)
        {
            _decisions.Add((ContextAt(x, y), BitOf(x, y)));
            _lowestPlane[at] = _plane;
            if (BitOf(x, y) == 1)
            {
                CodeSign(x, y);
            }
        }
    }

    // Returns the first row that is still to be coded.
    private int CodeRun(int x, int top)
    {
        var rows = Enumerable.Range(top, 4).ToArray();
        if (top + 4 > shape.Height || rows.Any(y => _isSignificant[At(x, y)] || _lowestPlane[At(x, y)] == _plane || ContextAt(x, y) != 0))
        {
            return top;
        }

        var row = Array.FindIndex(rows, y => BitOf(x, y) == 1);
        _decisions.Add((MqStates.RunContext, row < 0 ? 0 : 1));
        if (row < 0)
        {
            return top + 4;
        }

        _decisions.AddRange([(MqStates.UniformContext, row >> 1), (MqStates.UniformContext, row & 1)]);
        CodeSign(x, top + row);
        return top + row + 1;
    }

    private void CodeSign(int x, int y)
    {
        var entry = CodingContexts.SignContext(SignAt(x - 1, y) + SignAt(x + 1, y), SignAt(x, y - 1) + SignAt(x, y + 1));
        _decisions.Add((entry >> 1, (entry & 1) ^ (values[At(x, y)] < 0 ? 1 : 0)));
        (_isSignificant[At(x, y)], _lowestPlane[At(x, y)]) = (true, _plane);
    }
}
