using Jscd.Fec.Ldpc.Encoders;
using Jscd.Fec.Ldpc.RateMatching;

namespace Jscd.Fec.Ldpc.Standards;

/// <summary>One code block of 5G NR (TS 38.212), with no CRC and no scrambling.</summary>
internal sealed class NrCodes : ICodeFamily
{
    /// <summary>No one code, but what a scenario writes to have one chosen for its SNR.</summary>
    public const string AutoName = "nr-auto";

    public const int MaxInformationBits = 8448;
    public const int MaxInformationBitsOfGraph2 = 3840;
    public const int MaxSentBits = 1 << 17;

    public string Prefix => "nr";

    /// <summary>Beyond a base graph's largest block, the standard would split the data into several.</summary>
    public static bool Exists(int sentBits, int informationBits) =>
        informationBits >= 1
        && sentBits > informationBits
        && sentBits <= MaxSentBits
        && informationBits <= (NrGraph.BaseGraphFor(new(sentBits, informationBits)) == 1 ? MaxInformationBits : MaxInformationBitsOfGraph2);

    public CodeSize[] SizesNear(CodeSize wanted)
    {
        int sent = Math.Clamp(wanted.SentBits, 2, MaxSentBits);
        int information = Math.Clamp(wanted.InformationBits, 1, MaxInformationBits);
        CodeSize AtSameRate(int bits) =>
            new((int)Math.Min(MaxSentBits, (long)wanted.SentBits * bits / Math.Max(1, wanted.InformationBits)), bits);

        // A code with hardly any parity exists, but is no use as advice.
        int leastSent = information + (information / 10) + 1;
        CodeSize[] sizes =
        [
            wanted,
            AtSameRate(information),
            AtSameRate(Math.Min(information, MaxInformationBitsOfGraph2)),
            new(Math.Max(sent, leastSent), information),
            new(Math.Clamp(sent, leastSent, (4 * information) - 1), information),
        ];
        return [.. sizes.Distinct().Where(size => Exists(size.SentBits, size.InformationBits))];
    }

    public LdpcCode Build(CodeSize size)
    {
        (int sent, int information) = size;
        var graph = NrGraph.For(size);
        int[] starts = Array.ConvertAll(graph.VersionStarts(), column => graph.BitOf(column, information));
        var buffer = new CircularBuffer(sent, information, graph.UnsentBits, information + graph.ParityBits, starts);
        SystematicForm FormWith(int parityBits) => SystematicForm.Sparse(graph.Matrix(information, parityBits));

        // A check whose own parity bit was not sent tells the decoder nothing, so the first transmission goes without those.
        int sentParity = sent - Math.Max(0, information - graph.UnsentBits);
        return sentParity >= graph.ParityBits
            ? new LdpcCode(FormWith(graph.ParityBits), buffer)
            : new LdpcCode(FormWith(Math.Max(sentParity, graph.CoreParityBits)), buffer, new(() => FormWith(graph.ParityBits)));
    }

    public string Describe(CodeSize size)
    {
        var graph = NrGraph.For(size);
        int fillers = graph.SystematicBits - size.InformationBits;
        return $"5G NR, base graph {graph.BaseGraph}, lifting size {graph.LiftingSize}, {fillers} fillers";
    }
}
