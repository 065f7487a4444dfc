using System.Runtime.CompilerServices;

namespace Jscd.Jpeg2000.Coding;

/// <summary>
/// The probability states of the MQ coder (Table C.2). A context is one word: Qe in the top 16 bits, then the state
/// to take after a less probable symbol, then the one after a more probable symbol. A state is 2 x index + MPS, and
/// bit 0 of the word repeats the MPS.
/// </summary>
internal static unsafe class MqStates
{
    public const int ContextCount = 19;
    public const int StateCount = 94;
    public const int RunContext = 17;
    public const int UniformContext = 18;

    private static readonly uint[] PinnedWords = BuildWords();

    /// <summary>The word of each state. The array is pinned, so the address never moves.</summary>
    public static readonly uint* Words = (uint*)Unsafe.AsPointer(ref PinnedWords[0]);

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

    /// <summary>Sets the states that a codeblock starts in (Table D.7).</summary>
    public static void Reset(Span<uint> contexts)
    {
        contexts[..ContextCount].Fill(Words[0]);
        contexts[0] = Words[2 * 4];
        contexts[RunContext] = Words[2 * 3];
        contexts[UniformContext] = Words[2 * 46];
    }

    private static uint[] BuildWords()
    {
        uint[] words = GC.AllocateArray<uint>(StateCount, pinned: true);
        for (int state = 0; state < words.Length; state++)
        {
            (int index, int mps) = (state >> 1, state & 1);
            int switchesMps = index is 0 or 6 or 14 ? 1 : 0;
            int afterLps = (2 * NextAfterLps[index]) + (mps ^ switchesMps);
            words[state] = (uint)((Qe[index] << 16) | (afterLps << 8) | ((2 * NextAfterMps[index]) + mps));
        }

        return words;
    }
}
