using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Search;

/// <summary>An MQ decoder that is given its segment a bit at a time, and makes each decision as soon as those bits settle it.</summary>
/// <remarks>The usual decoder reads 16 bits ahead. A search would have to guess all those before it learned anything of the first.</remarks>
internal unsafe struct LazyMq
{
    // The interval's lowest bit lies here in the code register, which leaves room for the bits below it.
    private const int Point = 32;
    private const uint LeastInterval = 0x8000;

    // A predictable termination never leaves more than this many of the register's bits to the fill.
    private const int MostFilledBits = 23;

    private fixed byte _contexts[MqStates.ContextCount];
    private byte _byte;
    private bool _followsFF;
    private uint _interval;

    // The bits so far, above the interval's lower bound; the weight of the last; and the most that later ones can add.
    private long _code;
    private long _unit;
    private long _rest;

    /// <param name="contexts">As a pass leaves them.</param>
    public LazyMq(ReadOnlySpan<uint> contexts)
    {
        for (int context = 0; context < MqStates.ContextCount; context++)
        {
            _contexts[context] = MqStates.StateOf(contexts[context]);
        }

        _interval = LeastInterval;
        _unit = (long)LeastInterval << Point;
        _rest = _unit + (_unit >> 11);
    }

    /// <summary>The bits that it has been given.</summary>
    public int Bits { get; private set; }

    /// <summary>How often the interval has been doubled.</summary>
    public int Shifts { get; private set; }

    /// <summary>About -log2 of the share of all segments that start with the decisions so far.</summary>
    public readonly float BitsUsed => Shifts - ((_interval - LeastInterval) * (1f / LeastInterval));

    /// <summary>Whether no segment that goes on from here can end predictably.</summary>
    public readonly bool IsSpent => _unit > 1L << (Point + MostFilledBits) || _code >> Point > _interval;

    /// <summary>Once the decisions are over: whether the bits so far are those of the interval's lower bound, as D.4.2 sends.</summary>
    public readonly bool IsAtLowerBound => _code == 0;

    /// <summary>The same as <see cref="MqDecoder.EndsPredictably"/>, but for its finest points.</summary>
    public readonly bool EndsPredictably
    {
        get
        {
            int filledBits = BitOperations.Log2((ulong)_unit) - Point;
            return filledBits > 7 && !_followsFF && _code < (filledBits > 15 ? _unit >> 8 : _unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Feed(uint bit)
    {
        // The first bit after 0xFF is a carry into that byte (C.2.6), so it weighs as much as the bit before.
        _unit >>= _followsFF ? 0 : 1;
        _code += _unit & -(long)bit;
        _byte = (byte)((_byte << 1) | (int)bit);
        int place = ++Bits & 7;
        _followsFF = place == 0 && _byte == 0xFF;

        // A carry can add an eighth of the last bit of a byte that may yet be 0xFF: this one, or else the next.
        bool mayBeFF = _followsFF || (~_byte & ((1 << place) - 1)) == 0;
        _rest = _unit + (_unit >> (_followsFF ? 3 : (mayBeFF ? 11 : 19) - place));
    }

    /// <summary>From the segment's end on, the bits are all ones.</summary>
    public void End()
    {
        _code += _unit - 1;
        _rest = 0;
    }

    /// <returns>False if it needs another bit first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDecide(int context, out uint decision)
    {
        uint state = MqStates.WordOf(_contexts[context]);
        uint qe = state >> 16;
        long border = (long)qe << Point;
        uint upper = _interval - qe;
        decision = state & 1;
        if (_code >= border)
        {
            _code -= border;
            _interval = upper;
            if (upper < LeastInterval)
            {
                decision ^= Renormalise(context, state, isLps: upper < qe ? 1u : 0u);
            }

            return true;
        }

        if (_code + _rest > border)
        {
            return false;
        }

        _interval = qe;
        decision ^= Renormalise(context, state, isLps: upper < qe ? 0u : 1u);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Renormalise(int context, uint state, uint isLps)
    {
        int shifts = BitOperations.LeadingZeroCount(_interval) - 16;
        _contexts[context] = MqStates.StateOf(MqStates.After(state, stays: 0, isLps));
        _interval <<= shifts;
        _code <<= shifts;
        _rest <<= shifts;
        _unit = Math.Min(_unit, 1L << (Point + MostFilledBits + 1 - shifts)) << shifts;
        Shifts += shifts;
        return isLps;
    }
}
