using Jscd.Actors;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes.Ldpc;

namespace Jscd.Cli.Output;

/// <summary>The words for one scheme, so that a run's outputs speak of no other.</summary>
/// <param name="Link">How a frame is coded and sent.</param>
/// <param name="Loop">What feedback does. Null if the scheme has none, or it is off.</param>
internal sealed record SchemeText(string Link, string? Loop)
{
    private const string Passes =
        "Each codeblock is coded in passes, from its top bit-plane down, and is decoded up to its first bad pass.";

    /// <summary>What the source decoder keeps or discards.</summary>
    public string Parts { get; init; } = "Passes";

    /// <summary>What a cell of the damage map is, and where it lies.</summary>
    public string Cells { get; init; } =
        "Each cell is a codeblock, placed as in the wavelet transform: the coarsest subband is at the top left, "
        + "and colour components lie side by side.";

    public string WordErrors { get; init; } = "Word error rate";

    /// <summary>Whether its channel decoder can take more than one iteration.</summary>
    public bool Iterates { get; init; } = true;

    public static SchemeText Of(Scenario scenario)
    {
        SchemeText text = scenario.Get(Keys.Scheme) switch
        {
            "ldpc" => new(
                $"Each frame is JPEG 2000, sent in LDPC codewords. {Passes}",
                "Between iterations, the JPEG 2000 decoder checks the passes, and the LDPC decoder trusts the bits of the valid ones more."
            ),
            "ulp" => new(
                $"Each frame is JPEG 2000, sent in packets. Reed-Solomon codes run across the packets, to restore those that are lost. {Passes}",
                "Where a codeword has lost just too many symbols, they are guessed, and the JPEG 2000 decoder says which guess is right."
            )
            {
                Iterates = false,
            },
            "chase" => new(
                $"Each frame is JPEG 2000, sent over a convolutional code. {Passes}",
                "The JPEG 2000 decoder flips the least reliable bits of each pass until it is valid, and returns what it finds to the BCJR decoder."
            ),
            "vlc" => new(
                "Each frame is JPEG, sent over a convolutional code. An error spoils the rest of its restart interval, which is interpolated.",
                "The BCJR decoder and a soft decoder of JPEG's variable-length codes exchange extrinsic values, as in a turbo code."
            )
            {
                Parts = "MCUs",
                Cells = "Each cell is a restart interval, or its part of a row, placed as in the picture.",
            },
            "plain" => new($"Each frame is JPEG 2000, sent in the RTP packets of RFC 5371, with no parity. {Passes}", Loop: null)
            {
                WordErrors = "Packet error rate",
                Iterates = false,
            },
            _ => new($"{ISchemeSetup.Of(scenario).Describe(scenario)}.", "The source decoder sends its verdicts to the channel decoder."),
        };
        return scenario.Get(Keys.Rule) == FeedbackRule.None ? text with { Loop = null } : text;
    }

    /// <summary>The link, and then the receivers that ran.</summary>
    public IEnumerable<string> Explain(bool hasBaseline)
    {
        yield return Link;
        yield return Loop is null
            ? "This run has no feedback between the decoders. Its receiver is still listed as joint."
            : $"The joint receiver has feedback. {Loop}";
        if (hasBaseline)
        {
            yield return "The separate receiver is the baseline: it meets the same channel on the same budget, with no feedback.";
        }
    }
}
