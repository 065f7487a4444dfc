using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>All that the encoder needs to code one bit in one of the <see cref="MqStates"/>.</summary>
/// <remarks>The steps for 0 and 1 lie side by side in a table that never moves. An encoder's context is the address of such a pair.</remarks>
[StructLayout(LayoutKind.Sequential, Size = Bytes)]
internal unsafe struct MqStep
{
    public const int Bytes = 32;

    /// <summary>The context afterwards: if the interval less Qe needs renormalising, and if it does not.</summary>
    public fixed ulong Next[2];
    public uint Qe;

    /// <summary>All ones for the less probable symbol.</summary>
    public uint IsLps;

    /// <summary>The least interval from which this step needs no renormalising.</summary>
    public uint QuietFrom;

    private const int States = 94;

    private static readonly MqStep[] Table = Tabulate();

    /// <summary>Sets the contexts that a codeblock starts with.</summary>
    public static void Reset(ulong* contexts)
    {
        Span<uint> words = stackalloc uint[MqStates.ContextCount];
        MqStates.Reset(words);
        for (int context = 0; context < words.Length; context++)
        {
            contexts[context] = PairOf(Table, words[context]);
        }
    }

    private static ulong PairOf(MqStep[] table, uint word) => (ulong)Unsafe.AsPointer(ref table[2 * MqStates.StateOf(word)]);

    private static MqStep[] Tabulate()
    {
        MqStep[] table = GC.AllocateArray<MqStep>(2 * States, pinned: true);
        for (int index = 0; index < table.Length; index++)
        {
            uint word = MqStates.WordOf((byte)(index / 2));
            uint isLps = (word ^ (uint)index) & 1;
            ref MqStep step = ref table[index];
            step.Next[0] = PairOf(table, MqStates.After(word, stays: 0, isLps));
            step.Next[1] = PairOf(table, MqStates.After(word, stays: 1, isLps));
            (step.Qe, step.IsLps) = (word >> 16, 0 - isLps);
            step.QuietFrom = isLps == 0 ? 0x8000 + step.Qe : uint.MaxValue;
        }

        return table;
    }
}
