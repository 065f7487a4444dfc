using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Transform;
using static Jscd.Jpeg2000.Coding.StripeColumn;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>Puts the <see cref="Symbols"/> that a pass codes in their order, a whole stripe column with each shuffle.</summary>
internal static unsafe class SymbolPacker
{
    /// <summary>A column takes at most a run, the two bits of a row, a sign, and then two symbols for each other row.</summary>
    public const int MostInColumn = 10;

    /// <summary>What it may write past the last symbol.</summary>
    public const int Overrun = OrderBytes;

    /// <summary>The words of scratch that it needs.</summary>
    public const int ScratchWords = 3 * EncoderBlock.MostLanes;

    private const int OrderBytes = 16;
    private const int IsRun = 256;

    // Beside the column's four decisions and four signs, the shuffle can take these.
    private const byte FirstRun = 8;
    private const byte FirstUniform = 10;
    private const ulong Constants = Symbols.Run | ((Symbols.Run + 1) << 8) | (Symbols.Uniform << 16) | ((Symbols.Uniform + 1UL) << 24);

    // Gathers bits 0 and 4 of each byte in the top byte. No two of the partial products meet, so nothing carries.
    private const uint ToTopByte = 0x01020408;

    /// <summary>By the rows that are coded, the rows with a sign above them, and <see cref="IsRun"/>. Each ends in its length.</summary>
    public static byte[] Orders { get; } = [.. Enumerable.Range(0, 2 * IsRun).SelectMany(OrderOf)];

    /// <summary>Where the order of each column lies in <see cref="Orders"/>.</summary>
    /// <param name="rows">A byte for each: bit 0 if it is coded, and bit 4 if its sign is too.</param>
    /// <param name="isRun">All ones for a column that starts in run mode.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> OrdersOf(Vector<uint> rows, Vector<uint> isRun) =>
        (((rows * ToTopByte) >> 24) | (isRun & new Vector<uint>(IsRun))) << 4;

    /// <returns>The end of the symbols.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* Pack(Vector<uint> decisions, Vector<uint> signs, Vector<uint> orders, byte* table, uint* scratch, byte* output)
    {
        Zipper.Zip(decisions, signs, out Vector<uint> first, out Vector<uint> second);
        first.Store(scratch);
        second.Store(scratch + Vector<uint>.Count);
        uint* places = scratch + (2 * Vector<uint>.Count);
        orders.Store(places);
        Vector128<ulong> constants = Vector128.Create(Constants);
        for (int column = 0; column < Vector<uint>.Count; column += 4)
        {
            output = PackOne(constants.WithElement(0, ((ulong*)scratch)[column]), table + places[column], output);
            output = PackOne(constants.WithElement(0, ((ulong*)scratch)[column + 1]), table + places[column + 1], output);
            output = PackOne(constants.WithElement(0, ((ulong*)scratch)[column + 2]), table + places[column + 2], output);
            output = PackOne(constants.WithElement(0, ((ulong*)scratch)[column + 3]), table + places[column + 3], output);
        }

        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* PackOne(Vector128<ulong> symbols, byte* order, byte* output)
    {
        Vector128.ShuffleNative(symbols.AsByte(), Vector128.Load(order)).Store(output);
        return output + order[OrderBytes - 1];
    }

    // D.3.4.
    private static byte[] OrderOf(int code)
    {
        (int coded, int signed) = (code & 15, (code >> Rows) & 15);
        List<byte> order = [];
        if (code >= IsRun)
        {
            int row = BitOperations.TrailingZeroCount(signed | (1 << Rows));
            coded &= ~1 << row;
            order.AddRange(row == Rows ? [FirstRun] : [FirstRun + 1, (byte)(FirstUniform + (row >> 1)), (byte)(FirstUniform + (row & 1))]);
        }

        for (byte row = 0; row < Rows; row++)
        {
            order.AddRange(((coded >> row) & 1) == 0 ? [] : [row]);
            order.AddRange(((signed >> row) & 1) == 0 ? [] : [(byte)(Rows + row)]);
        }

        return [.. order, .. new byte[OrderBytes - 1 - order.Count], (byte)order.Count];
    }
}
