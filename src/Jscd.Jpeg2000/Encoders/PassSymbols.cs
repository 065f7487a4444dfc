using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Jpeg2000.Coding;
using static Jscd.Jpeg2000.Encoders.ColumnBytes;
using static Jscd.Jpeg2000.Encoders.EncoderBlock;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>Lists the <see cref="Symbols"/> of a coding pass (D.3), a vector of stripe columns at a time.</summary>
/// <remarks>
/// The encoder knows which coefficients a pass makes significant before it codes any. So each coefficient's neighbours are read from
/// two arrays: the state after the pass for those that come before it, and the state before the pass for the others. A byte of these
/// is 0x01 if significant, or 0x11 if also negative, so that one sum counts both.
/// </remarks>
internal readonly unsafe struct PassSymbols
{
    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly EncoderBlock _block;
    private readonly int _plane;
    private readonly uint* _before;
    private readonly uint* _after;
    private readonly uint* _packing;

    /// <param name="block">After the pass before.</param>
    /// <param name="plane">The pass's.</param>
    /// <param name="scratch">Has <see cref="ScratchWords"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PassSymbols(in EncoderBlock block, int plane, uint* scratch)
    {
        int margin = Margin(block);
        _block = block;
        _plane = plane;
        _before = scratch + margin;
        _after = _before + Whole(block.Columns) + margin;
        Gaining = _after + Whole(block.Columns);
        _packing = Gaining + Whole(block.Columns);
    }

    /// <summary>Once the pass is listed, a byte of all ones for each coefficient of which it tells more.</summary>
    public uint* Gaining { get; }

    private static int Lanes => Vector<uint>.Count;

    // The height of those that become significant in this plane.
    private Vector<sbyte> Rising => new((sbyte)(_plane + 2));

    public static int ScratchWords(in EncoderBlock block) => (2 * Margin(block)) + (3 * Whole(block.Columns)) + SymbolPacker.ScratchWords;

    /// <returns>The end of the symbols.</returns>
    public byte* List(int pass, byte* output)
    {
        fixed (byte* orders = SymbolPacker.Orders)
        {
            MarkKnown(withVisited: !CodingPass.IsPropagation(pass));
            return CodingPass.IsRefinement(pass) ? Refine(orders, output)
                : CodingPass.IsCleanUp(pass) ? CleanUp(orders, output)
                : Propagate(orders, output);
        }
    }

    private static int Whole(int columns) => (columns + MostLanes - 1) & -MostLanes;

    private static int Margin(in EncoderBlock block) => Whole(block.Stride + 1);

    // A margin of zeros lies before each array. The state after the pass starts as if the whole plane were coded.
    [MethodImpl(Kernel)]
    private void MarkKnown(bool withVisited)
    {
        Vector<sbyte> rising = Rising;
        Vector<uint> counted = withVisited ? Vector<uint>.AllBitsSet : default;
        uint* heights = _block.Heights,
            visited = _block.Visited,
            before = _before,
            after = _after;
        for (nint at = -Margin(_block); at < 0; at += Lanes)
        {
            Vector<uint>.Zero.Store(before + at);
            Vector<uint>.Zero.Store(after + at);
        }

        for (nint at = 0, columns = Whole(_block.Columns); at < columns; at += Lanes)
        {
            Vector<uint> height = Vector.Load(heights + at);
            Vector<uint> isOld = Vector.AsVectorUInt32(Vector.GreaterThan(Unsigned(height), rising));
            Vector<uint> rises = Vector.AsVectorUInt32(Vector.Equals(Unsigned(height), rising));
            Vector<uint> marks = MarksOf(height);
            (marks & (isOld | (rises & Vector.Load(visited + at) & counted))).Store(before + at);
            (marks & (isOld | rises)).Store(after + at);
        }
    }

    // Those that have a significant neighbour already are sure to be coded. That leaves few for the pass itself to find.
    [MethodImpl(Kernel)]
    private void KeepSureOnes()
    {
        uint* before = _before,
            after = _after;
        for (nint left = _block.Columns, stride = _block.Stride; left > 0; left -= Lanes, before += Lanes, after += Lanes)
        {
            Vector<uint> own = Vector.Load(before - 1) | Vector.Load(before) | Vector.Load(before + 1);
            Vector<uint> above = Vector.Load(before - stride - 1) | Vector.Load(before - stride) | Vector.Load(before - stride + 1);
            Vector<uint> below = Vector.Load(before + stride - 1) | Vector.Load(before + stride) | Vector.Load(before + stride + 1);
            Vector.AndNot(Vector.Load(after), IsZero(own | (own << 8) | (own >> 8) | (above >> 24) | (below << 24))).Store(after);
        }
    }

    // D.3.1.
    [MethodImpl(Kernel)]
    private byte* Propagate(byte* orders, byte* output)
    {
        KeepSureOnes();
        Vector<sbyte> rising = Rising;
        uint* heights = _block.Heights,
            visited = _block.Visited,
            gaining = Gaining,
            packing = _packing;
        for (nint at = 0, columns = _block.Columns, stride = _block.Stride; at < columns;)
        {
            Around(_before + at, _after + at, stride, out Vector<uint> across, out Vector<uint> down, out Vector<uint> diagonal);
            Vector<uint> height = Vector.Load(heights + at);
            Vector<uint> before = Vector.Load(_before + at);
            Vector<uint> isCoded = Vector.AndNot(IsZero(before), IsZero(across | down | diagonal) | IsZero(height));
            Vector<uint> isFresh = isCoded & Vector.AsVectorUInt32(Vector.Equals(Unsigned(height), rising));
            Vector<uint> fresh = isFresh & MarksOf(height);
            if ((before | fresh) != Vector.Load(_after + at))
            {
                // Some have a neighbour that became significant only in this pass, and they may pass that on.
                (before | fresh).Store(_after + at);
                continue;
            }

            isCoded.Store(visited + at);
            isFresh.Store(gaining + at);
            at += Lanes;
            if (isCoded != default)
            {
                Name((across << 1) + across + down, diagonal, fresh, out Vector<uint> decisions, out Vector<uint> signs);
                output = SymbolPacker.Pack(
                    decisions,
                    signs,
                    SymbolPacker.OrdersOf(RowsOf(isCoded, isFresh), default),
                    orders,
                    packing,
                    output
                );
            }
        }

        return output;
    }

    // D.3.3.
    [MethodImpl(Kernel)]
    private byte* Refine(byte* orders, byte* output)
    {
        Vector<sbyte> rising = Rising;
        int bit = _plane + _block.FractionBits;
        uint* heights = _block.Heights,
            magnitudes = _block.Magnitudes(0),
            gaining = Gaining,
            packing = _packing;
        nint apart = (nint)(_block.Magnitudes(1) - magnitudes);
        for (nint at = 0, columns = _block.Columns, stride = _block.Stride; at < columns; at += Lanes)
        {
            Vector<sbyte> height = Unsigned(Vector.Load(heights + at));
            Vector<uint> isCoded = Vector.AsVectorUInt32(Vector.GreaterThan(height, rising));
            isCoded.Store(gaining + at);
            if (isCoded == default)
            {
                continue;
            }

            Around(_before + at, _before + at, stride, out Vector<uint> across, out Vector<uint> down, out Vector<uint> diagonal);
            Vector<uint> wasRefined = Vector.AsVectorUInt32(Vector.GreaterThan(height, rising + Vector<sbyte>.One));
            Vector<uint> isAlone = Vector.AndNot(IsZero(across | down | diagonal), wasRefined);
            Vector<uint> contexts =
                new Vector<uint>(CodingContexts.FirstRefinementAlone * EachRow) + (wasRefined & Ones) + Vector.AndNot(Ones, isAlone);
            Vector<uint> bits = default;
            for (uint* row = magnitudes + at + (3 * apart); row >= magnitudes; row -= apart)
            {
                bits = (bits << 8) | ((Vector.Load(row) >> bit) & Vector<uint>.One);
            }

            output = SymbolPacker.Pack(
                (contexts << 1) + bits,
                default,
                SymbolPacker.OrdersOf(isCoded & Ones, default),
                orders,
                packing,
                output
            );
        }

        return output;
    }

    // D.3.4.
    [MethodImpl(Kernel)]
    private byte* CleanUp(byte* orders, byte* output)
    {
        uint* heights = _block.Heights,
            visited = _block.Visited,
            gaining = Gaining,
            packing = _packing;
        for (nint at = 0, columns = _block.Columns, stride = _block.Stride; at < columns; at += Lanes)
        {
            Around(_before + at, _after + at, stride, out Vector<uint> across, out Vector<uint> down, out Vector<uint> diagonal);
            Vector<uint> before = Vector.Load(_before + at);
            Vector<uint> fresh = Vector.Load(_after + at) ^ before;
            Vector<uint> isCoded = Vector.AndNot(IsZero(before), Vector.Load(visited + at) | IsZero(Vector.Load(heights + at)));
            Vector<uint> isFresh = ~IsZero(fresh);
            isFresh.Store(gaining + at);

            // A run is judged before any of its own column becomes significant.
            Vector<uint> isRun = Vector.Equals(across | diagonal | (down - (fresh << 8)) | ~isCoded, default);
            if (((isCoded ^ isRun) | fresh) == default)
            {
                output = SymbolPacker.PackEmptyRuns(isRun, output);
                continue;
            }

            Name((across << 1) + across + down, diagonal, fresh, out Vector<uint> decisions, out Vector<uint> signs);
            output = SymbolPacker.Pack(decisions, signs, SymbolPacker.OrdersOf(RowsOf(isCoded, isFresh), isRun), orders, packing, output);
        }

        return output;
    }
}
