using Jscd.Jpeg.Codes;

namespace Jscd.Jpeg.Trellis;

/// <summary>A step from one state to another, with its probability given the first.</summary>
internal readonly record struct Transition(int From, int To, float Probability);

/// <summary>One section of a bit-level trellis, as in figure 1 of Xiang et al. Every string starts and ends in state 0.</summary>
/// <param name="States">The number of states.</param>
/// <param name="Zeros">The transitions that send a 0.</param>
/// <param name="Ones">Those that send a 1.</param>
internal sealed record BitTrellis(int States, Transition[] Zeros, Transition[] Ones)
{
    public const int Start = 0;

    /// <summary>The trellis of a memoryless source, from weights that are indexed by symbol and need not sum to 1.</summary>
    public static BitTrellis Of(PrefixCode code, IReadOnlyList<double> weights)
    {
        var builder = new TrellisBuilder(roots: 1);
        builder.AddCode(Start, code, weights, _ => [new Destination(Start)]);
        return builder.Build();
    }
}
