using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes one block pass by pass. It keeps the state before each pass, so it can go back and try other bytes.</summary>
/// <remarks>
/// Magnitudes need no saving. A pass writes only its own bit-plane and clears those below, so what a dropped pass
/// leaves behind is in bits, or in coefficients, that the restored state says are not known yet.
/// </remarks>
internal sealed unsafe class CodeblockDecoder
{
    private const uint SegmentationSymbol = 0b1010;

    private Codeblock _block;
    private BlockShape _shape;
    private BlockModes _modes;
    private int _planes;
    private int _regionShift;
    private uint[] _states = [];
    private uint[] _magnitudes = [];
    private uint[] _regionMagnitudes = [];

    public CodeblockDecoder(Codeblock block, int planes, int passes) => Reset(block, planes, passes);

    /// <summary>The passes accepted so far.</summary>
    public int Passes { get; private set; }

    /// <summary>Valid until it next decodes.</summary>
    public DecodedPasses Decoded => After(Passes);

    // A region of interest fills the planes above its shift, and the background those below (H.1).
    private int RegionPasses => _regionShift == 0 ? 0 : CodingPass.CountFor(_planes - _regionShift);

    /// <summary>Starts on another block, and keeps the buffers.</summary>
    public void Reset(Codeblock block, int planes, int passes)
    {
        (_block, _shape, _planes, Passes) = (block, block.Shape, planes, 0);
        (_modes, _regionShift) = (block.Band.Style.Modes, block.Band.Style.RegionShift);
        Reserve(ref _regionMagnitudes, _regionShift == 0 ? 0 : _shape.CoefficientCount);
        Reserve(ref _states, (passes + 1) * _shape.StateLength);
        Reserve(ref _magnitudes, _shape.CoefficientCount);
        _shape.Reset(_states);
    }

    /// <summary>The block as it was after fewer passes, if each was a segment of its own.</summary>
    public DecodedPasses After(int passes) => new(passes, State(passes), _magnitudes);

    /// <summary>Goes back to the state saved before a pass, if that pass was accepted.</summary>
    public void RewindTo(int pass) => Passes = Math.Min(Passes, pass);

    /// <summary>Goes on through a block's passes, one to a chunk, and stops before the first that is damaged.</summary>
    public void DecodeUntilDamage(ReadOnlySpan<Chunk> passes, ReadOnlySpan<byte> data, bool checkTermination)
    {
        foreach (Chunk pass in passes[Passes..])
        {
            if (!TryDecode(data.Slice(pass.Offset, pass.Length), 1, checkTermination))
            {
                return;
            }
        }
    }

    /// <summary>Decodes the next codeword segment. With RESTART that is one pass.</summary>
    /// <param name="segment">The bytes, which may be damaged in any way.</param>
    /// <param name="passes">The passes in the segment.</param>
    /// <param name="checkTermination">Whether the encoder used ERTERM.</param>
    /// <param name="doubtfulPasses">How many of the last may lack their bytes. Each is kept only if it needs none past the end.</param>
    /// <returns>
    /// False if the segment is damaged. With its termination checked, the decoder then stays as it was. Otherwise it is left after
    /// the last pass that it has no reason to doubt.
    /// </returns>
    public bool TryDecode(ReadOnlySpan<byte> segment, int passes, bool checkTermination, int doubtfulPasses = 0)
    {
        (int first, int end) = (Passes, Passes + passes);
        Span<uint> after = State(end);
        State(first).CopyTo(after);
        if ((_modes & ~BlockModes.Checkable) == 0 && _regionShift == 0 && doubtfulPasses == 0 && SegmentBits.CanHold(segment))
        {
            bool isSound = DecodeUsual(segment, first, end, after) || !checkTermination;
            Passes = isSound ? end : first;
            return isSound;
        }

        bool isRaw = Segments.IsRaw(first, _modes),
            hasSymbols = (_modes & BlockModes.SegmentationSymbols) != 0;
        fixed (
            uint* state = after,
                magnitudes = _magnitudes
        )
        fixed (byte* bytes = segment)
        {
            var reader = new DecisionReader<MqDecoder> { Mq = new MqDecoder(bytes, segment.Length), Magnitudes = magnitudes };
            var raw = new RawDecisionReader(bytes, segment.Length, magnitudes);
            for (int pass = first; pass < end; pass++)
            {
                bool isDoubtful = pass >= end - doubtfulPasses,
                    endsRegion = pass > 0 && pass == RegionPasses;
                if (pass > first && (isDoubtful || endsRegion || (hasSymbols && CodingPass.IsPropagation(pass))))
                {
                    after.CopyTo(State(pass));
                }

                if (endsRegion)
                {
                    _magnitudes.AsSpan(0, _shape.CoefficientCount).CopyTo(_regionMagnitudes);
                }

                raw.PlaneBit = reader.PlaneBit = 1u << CodingPass.PlaneOf(pass, pass < RegionPasses ? _planes - _regionShift : _planes);
                if (isRaw)
                {
                    Run(pass, ref raw, state);
                }
                else
                {
                    Run(pass, ref reader, state);
                }

                bool isPlaneSound = !hasSymbols || !CodingPass.IsCleanUp(pass) || reader.Uniform(state, 4) == SegmentationSymbol;
                if (isDoubtful && (isRaw ? raw.IsPastEnd : reader.Mq.IsPastEnd))
                {
                    Passes = pass;
                    return false;
                }

                if (!isPlaneSound)
                {
                    // D.5. The damage may be in any pass of the plane that has no check of its own.
                    Passes = checkTermination ? first : Math.Max(0, pass - 2);
                    return false;
                }
            }

            if (checkTermination && !isRaw && !reader.Mq.EndsPredictably(segment))
            {
                return false;
            }
        }

        Passes = end;
        return true;
    }

    /// <summary>Writes each significant coefficient, at the middle of what it could still be (E.1.1), into a plane of zeros.</summary>
    public void Reconstruct<TSample, TDequantiser>(Span<TSample> plane, int planeWidth, TDequantiser dequantiser)
        where TDequantiser : struct, IDequantiser<TSample>
    {
        if (Passes > RegionPasses)
        {
            Reconstruct(plane, planeWidth, dequantiser, Passes, _planes, _magnitudes);
        }

        // What was significant by the region's last plane belongs to the region, whatever the later passes added to it.
        if (Math.Min(Passes, RegionPasses) is > 0 and int passes)
        {
            Reconstruct(plane, planeWidth, dequantiser, passes, _planes - _regionShift, Passes > passes ? _regionMagnitudes : _magnitudes);
        }
    }

    // Returns whether the segment ends predictably.
    private bool DecodeUsual(ReadOnlySpan<byte> segment, int first, int end, Span<uint> after)
    {
        fixed (
            uint* state = after,
                magnitudes = _magnitudes
        )
        fixed (ulong* feed = SegmentBits.Of(segment, out int bits))
        {
            var reader = new DecisionReader<WideMqDecoder> { Mq = new WideMqDecoder(feed), Magnitudes = magnitudes };
            for (int pass = first; pass < end; pass++)
            {
                reader.PlaneBit = 1u << CodingPass.PlaneOf(pass, _planes);
                CodingPass.Run(pass, ref reader, _shape, state);
            }

            return reader.Mq.EndsPredictably(segment, bits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Run<TCoder>(int pass, ref TCoder coder, uint* state)
        where TCoder : struct, IDecisionCoder
    {
        if ((_modes & BlockModes.Reset) != 0)
        {
            MqStates.Reset(new Span<uint>(state, MqStates.ContextCount));
        }

        if ((_modes & BlockModes.VerticallyCausal) != 0)
        {
            CodingPass.RunCausally(pass, ref coder, _shape, state);
        }
        else
        {
            CodingPass.Run(pass, ref coder, _shape, state);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reconstruct<TSample, TDequantiser>(
        Span<TSample> plane,
        int planeWidth,
        TDequantiser dequantiser,
        int passes,
        int planes,
        uint[] magnitudes
    )
        where TDequantiser : struct, IDequantiser<TSample>
    {
        int lastPlane = CodingPass.PlaneOf(passes - 1, planes);

        // After a propagation pass, the coefficients that it did not visit still wait for this plane's bit.
        uint mayLag = CodingPass.IsPropagation(passes - 1) ? 1u : 0u;
        ReadOnlySpan<uint> state = State(passes);
        for (int stripe = 0, first = 0; stripe < _shape.Stripes; stripe++)
        {
            int target = ((_block.Y + (stripe * Rows)) * planeWidth) + _block.X;
            foreach (uint column in state.Slice(_shape.FirstColumn(stripe), _shape.Width))
            {
                for (uint rows = (column >> SignificantBit) & AllRows; rows != 0; rows &= rows - 1)
                {
                    int shift = BitOperations.TrailingZeroCount(rows);
                    int lowestBit = lastPlane + (int)(mayLag & ~(column >> shift >> VisitedBit));
                    int halfSteps = (int)(((magnitudes[first + RowOf(shift)] >> lowestBit << 1) | 1) << lowestBit);
                    int negative = -(int)((column >> shift >> SignBit) & 1);
                    plane[target + (RowOf(shift) * planeWidth)] = dequantiser.FromHalfSteps((halfSteps ^ negative) - negative);
                }

                first += Rows;
                target++;
            }
        }
    }

    private static void Reserve(ref uint[] buffer, int length) =>
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<uint>(length);

    private Span<uint> State(int passes) => _states.AsSpan(passes * _shape.StateLength, _shape.StateLength);
}
