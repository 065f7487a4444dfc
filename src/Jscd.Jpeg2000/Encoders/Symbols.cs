using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>A symbol's context, and where the <see cref="MqStep"/> of its bit lies in that context's pair.</summary>
internal readonly record struct Meaning(byte Context, byte StepOffset);

/// <summary>A decision in one byte, as vectors can work it out: twice a count of its neighbours, and then its own bit.</summary>
/// <remarks>
/// Neighbours beside and above or below count as 3 x across + down, from 0 to 8. Significance has 5 x that + the diagonal ones.
/// A sign has that + 9 x the same count of the negative ones. Refinement, in a pass of its own, has the context itself.
/// </remarks>
internal static class Symbols
{
    public const byte FirstSign = 2 * 9 * 5;
    public const byte Run = FirstSign + (2 * 9 * 9);
    public const byte Uniform = Run + 2;

    private static readonly Meaning[][] Meanings =
    [
        .. Enum.GetValues<Orientation>().Select(orientation => Tabulate(symbol => ContextOf(symbol, orientation) ^ (symbol & 1))),
    ];

    private static readonly Meaning[] RefinementMeanings = Tabulate(symbol => symbol);

    /// <summary>For each symbol.</summary>
    public static Meaning[] MeaningsIn(int pass, Orientation orientation) =>
        CodingPass.IsRefinement(pass) ? RefinementMeanings : Meanings[(int)orientation];

    private static Meaning[] Tabulate(Func<int, int> contextAndBit) =>
        [
            .. Enumerable
                .Range(0, 256)
                .Select(contextAndBit)
                .Select(both => new Meaning((byte)(both >> 1), (byte)((both & 1) * MqStep.Bytes))),
        ];

    // Twice the context, plus any predicted sign.
    private static int ContextOf(int symbol, Orientation orientation) =>
        symbol switch
        {
            < FirstSign => 2 * CodingContexts.SignificanceContext(orientation, symbol / 30, symbol / 10 % 3, symbol / 2 % 5),
            < Run => SignContext((symbol - FirstSign) / 2 % 9, (symbol - FirstSign) / 18),
            < Uniform => 2 * MqStates.RunContext,
            _ => 2 * MqStates.UniformContext,
        };

    private static int SignContext(int significant, int negative) =>
        CodingContexts.SignContext((significant / 3) - (2 * (negative / 3)), (significant % 3) - (2 * (negative % 3)));
}
