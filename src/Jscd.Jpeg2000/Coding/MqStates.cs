using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>
/// The probability states of the MQ coder (Table C.2). A context is one word, with Qe in its top 16 bits and 8 x index + MPS in
/// the others, which is where its successors lie in a table.
/// </summary>
internal static unsafe class MqStates
{
    public const int ContextCount = 19;
    public const int RunContext = 17;
    public const int UniformContext = 18;

    // A row has a pair of words for each outcome: a more probable symbol that renormalises, one that does not, and a less probable one twice.
    private const int RowWords = 8;

    private static readonly uint[] PinnedRows = BuildRows();
    private static readonly uint* Rows = (uint*)Unsafe.AsPointer(ref PinnedRows[0]);

    private static ReadOnlySpan<ushort> Qe =>
        [
            0x5601,
            0x3401,
            0x1801,
            0x0AC1,
            0x0521,
            0x0221,
            0x5601,
            0x5401,
            0x4801,
            0x3801,
            0x3001,
            0x2401,
            0x1C01,
            0x1601,
            0x5601,
            0x5401,
            0x5101,
            0x4801,
            0x3801,
            0x3401,
            0x3001,
            0x2801,
            0x2401,
            0x2201,
            0x1C01,
            0x1801,
            0x1601,
            0x1401,
            0x1201,
            0x1101,
            0x0AC1,
            0x09C1,
            0x08A1,
            0x0521,
            0x0441,
            0x02A1,
            0x0221,
            0x0141,
            0x0111,
            0x0085,
            0x0049,
            0x0025,
            0x0015,
            0x0009,
            0x0005,
            0x0001,
            0x5601,
        ];

    private static ReadOnlySpan<byte> NextAfterMps =>
        [
            1,
            2,
            3,
            4,
            5,
            38,
            7,
            8,
            9,
            10,
            11,
            12,
            13,
            29,
            15,
            16,
            17,
            18,
            19,
            20,
            21,
            22,
            23,
            24,
            25,
            26,
            27,
            28,
            29,
            30,
            31,
            32,
            33,
            34,
            35,
            36,
            37,
            38,
            39,
            40,
            41,
            42,
            43,
            44,
            45,
            45,
            46,
        ];

    private static ReadOnlySpan<byte> NextAfterLps =>
        [
            1,
            6,
            9,
            12,
            29,
            33,
            6,
            14,
            14,
            14,
            17,
            18,
            20,
            21,
            14,
            14,
            15,
            16,
            17,
            18,
            19,
            19,
            20,
            21,
            22,
            23,
            24,
            25,
            26,
            27,
            28,
            29,
            30,
            31,
            32,
            33,
            34,
            35,
            36,
            37,
            38,
            39,
            40,
            41,
            42,
            43,
            46,
        ];

    /// <summary>A context in one byte: 2 x index + MPS.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte StateOf(uint word) => (byte)((word >> 2) | (word & 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint WordOf(byte state) => Rows[(RowWords * (uint)(state >> 1)) + 2 + (state & 1u)];

    /// <summary>What a context becomes after a symbol.</summary>
    /// <param name="word">The context.</param>
    /// <param name="stays">1 if the interval less Qe needs no renormalising, or else 0.</param>
    /// <param name="isLps">1 for the less probable symbol, which always needs it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint After(uint word, uint stays, uint isLps) => Rows[(ushort)word + (4 * isLps) + (2 * stays)];

    /// <summary>Sets the states that a codeblock starts in (Table D.7).</summary>
    public static void Reset(Span<uint> contexts)
    {
        contexts[..ContextCount].Fill(WordOf(0));
        contexts[0] = WordOf(2 * 4);
        contexts[RunContext] = WordOf(2 * 3);
        contexts[UniformContext] = WordOf(2 * 46);
    }

    private static uint[] BuildRows()
    {
        static uint Word(int index, int mps) => (uint)((Qe[index] << 16) | (RowWords * index) | mps);
        uint[] rows = GC.AllocateArray<uint>(RowWords * Qe.Length, pinned: true);
        for (int state = 0; state < 2 * Qe.Length; state++)
        {
            (int index, int mps) = (state >> 1, state & 1);
            int switchesMps = index is 0 or 6 or 14 ? 1 : 0;
            rows[(RowWords * index) + mps] = Word(NextAfterMps[index], mps);
            rows[(RowWords * index) + 2 + mps] = Word(index, mps);
            rows[(RowWords * index) + 4 + mps] = rows[(RowWords * index) + 6 + mps] = Word(NextAfterLps[index], mps ^ switchesMps);
        }

        return rows;
    }
}
