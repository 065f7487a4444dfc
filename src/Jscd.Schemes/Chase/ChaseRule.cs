using Jscd.Core;
using Jscd.Schemes.Convolutional;

namespace Jscd.Schemes.Chase;

/// <summary>The numbers of the Chase-like decoder of Zaibi et al. (2012).</summary>
/// <param name="TestBits">The paper's q: the least reliable bits, whose 2^q patterns are tried.</param>
/// <param name="GroupSize">The paper's P: the codeblocks or packets that share a codeword.</param>
/// <param name="Beta">The LLR that is returned for a bit on which all valid candidates agree.</param>
internal sealed record ChaseRule(int TestBits, int GroupSize, float Beta)
{
    /// <summary>Each one more doubles the work.</summary>
    public const int MaxTestBits = 10;

    public void Validate()
    {
        Require(TestBits is >= 0 and <= MaxTestBits, $"q must be from 0 to {MaxTestBits}, not {TestBits}");
        Require(GroupSize >= 1, $"P must be at least 1, not {GroupSize}");
        Require(Beta is >= 0 and <= SoftValues.MaxLlr, $"beta must be from 0 to {SoftValues.MaxLlr}, not {Beta}");
    }

    private static void Require(bool holds, FormattableString problem)
    {
        if (!holds)
        {
            throw new InvalidInputException(FormattableString.Invariant(problem));
        }
    }
}
