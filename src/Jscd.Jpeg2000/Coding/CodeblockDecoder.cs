using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>Decodes one block pass by pass. It keeps the state before each pass, so it can go back and try other bytes.</summary>
/// <remarks>
/// Magnitudes need no saving. A pass writes only its own bit-plane and clears those below, so what a dropped pass
/// leaves behind is in bits, or in coefficients, that the restored state says are not known yet.
/// </remarks>
internal sealed unsafe class CodeblockDecoder
{
    private const uint SegmentationSymbol = 0b1010;

    [ThreadStatic]
    private static CodeblockDecoder? t_spare;

    private BlockShape _shape;
    private BlockModes _modes;
    private int _planes;
    private int _regionShift;
    private uint[] _states = [];
    private uint[] _magnitudes = [];
    private uint[] _regionMagnitudes = [];
    private List<byte>? _joined;

    public CodeblockDecoder(Codeblock block, int planes, int passes) => Reset(block, planes, passes);

    /// <summary>The passes accepted so far.</summary>
    public int Passes { get; private set; }

    /// <summary>Valid until it next decodes.</summary>
    public DecodedPasses Decoded => After(Passes);

    // A region of interest fills the planes above its shift, and the background those below (H.1).
    private int RegionPasses => _regionShift == 0 ? 0 : CodingPass.CountFor(_planes - _regionShift);

    /// <summary>This thread's one decoder for blocks that are not kept, started on another.</summary>
    public static CodeblockDecoder Spare(Codeblock block, int planes, int passes)
    {
        t_spare?.Reset(block, planes, passes);
        return t_spare ??= new CodeblockDecoder(block, planes, passes);
    }

    /// <summary>Starts on another block, and keeps the buffers.</summary>
    public void Reset(Codeblock block, int planes, int passes)
    {
        (_shape, _planes, Passes) = (block.Shape, planes, 0);
        (_modes, _regionShift) = (block.Band.Style.Modes, block.Band.Style.RegionShift);
        Reserve(ref _regionMagnitudes, _regionShift == 0 ? 0 : _shape.CoefficientCount);
        Reserve(ref _states, (passes + 1) * _shape.StateLength);
        Reserve(ref _magnitudes, _shape.CoefficientCount);
        _shape.Reset(_states);
    }

    /// <summary>A buffer in which to join a segment that lies in several places.</summary>
    public List<byte> EmptySegment()
    {
        (_joined ??= []).Clear();
        return _joined;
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

    /// <summary>Writes every sample of the block.</summary>
    public void Reconstruct<TSample, TDequantiser>(in Reconstruction<TSample, TDequantiser> target)
        where TSample : unmanaged
        where TDequantiser : struct, IDequantiser<TSample>
    {
        if (Passes > RegionPasses)
        {
            target.Fill(Decoded, _planes);
        }
        else
        {
            target.Clear();
        }

        // What was significant by the region's last plane belongs to the region, whatever the later passes added to it.
        if (Math.Min(Passes, RegionPasses) is > 0 and int passes)
        {
            target.Overwrite(
                new DecodedPasses(passes, State(passes), Passes > passes ? _regionMagnitudes : _magnitudes),
                _planes - _regionShift
            );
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

    private static void Reserve(ref uint[] buffer, int length) =>
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<uint>(length);

    private Span<uint> State(int passes) => _states.AsSpan(passes * _shape.StateLength, _shape.StateLength);
}
