using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Convolutional;

/// <summary>
/// How a frame becomes codewords, as both ends agree it: with protected headers, the repeated words of the
/// <see cref="Preamble"/>; then a terminated word for each segment of the data. Several threads may share one.
/// </summary>
internal sealed class SegmentedFormat(ConvolutionalSettings settings, SegmentRule rule)
{
    // A repeated picture keeps its layout, whose interleavers take longer to make than to use.
    private readonly KnownLayout?[] _latest = new KnownLayout?[2];

    public ConvolutionalSettings Settings => settings;

    public PreambleCode PreambleCode { get; } = new(settings.Code, settings.HeaderRepeats);

    public int[] SegmentLengths(byte[] headers, int dataBytes) => rule(headers, dataBytes);

    /// <summary>The baseline is not interleaved: that would scatter each burst of Viterbi errors over more of the picture.</summary>
    public SegmentLayout Layout(byte[] headers, int dataBytes, Receiver receiver)
    {
        if (_latest[(int)receiver] is { } known && known.Layout.Bytes == dataBytes && known.Headers.SequenceEqual(headers))
        {
            return known.Layout;
        }

        ulong? seed = receiver == Receiver.Joint ? settings.InterleaverSeed : null;
        var layout = new SegmentLayout(settings.Code, rule(headers, dataBytes), seed);
        _latest[(int)receiver] = new KnownLayout(headers, layout);
        return layout;
    }

    public bool Iterates(Receiver receiver) => receiver == Receiver.Joint && settings.HasFeedback;

    public long ChannelUses(CodestreamSize size, int segments) =>
        HeaderUses(size.HeaderBytes) + UntailedSymbols(size.PassBytes) + ((long)segments * settings.Code.SymbolsFor(0));

    public long ChannelUses(SourceStream sent) =>
        ChannelUses(new CodestreamSize(sent.Headers.Length, sent.Data.Length), rule(sent.Headers, sent.Data.Length).Length);

    /// <summary>What some bytes take at the code's nominal rate.</summary>
    public static long UntailedSymbols(long bytes) => 2 * 8 * bytes;

    /// <summary>Ideal headers are not sent, but are charged as if they shared the words of the data.</summary>
    private long HeaderUses(int bytes) =>
        settings.Headers == HeaderMode.Ideal ? UntailedSymbols(bytes) : PreambleCode.Symbols(bytes + Preamble.OverheadBytes);

    private sealed record KnownLayout(byte[] Headers, SegmentLayout Layout);
}
