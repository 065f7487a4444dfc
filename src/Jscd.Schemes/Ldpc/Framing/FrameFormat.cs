using Jscd.Jpeg2000.Codestream;
using Jscd.Schemes.Common;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>
/// How a frame becomes codewords, as both ends agree it: with protected headers, lightly loaded words that carry the
/// <see cref="Preamble"/>; then full words that carry the pass data.
/// </summary>
internal sealed class FrameFormat(LdpcSettings settings)
{
    // A repeated picture keeps its layout, which takes longer to make than to use.
    private readonly (byte[] Headers, DataLayout Layout)?[] _latestLayouts = new (byte[], DataLayout)?[2];
    private readonly Lazy<ModelLayout> _forModel = new(() => new ModelLayout(settings.Code));

    /// <summary>The load of a preamble word. The first is never lighter, since the receiver reads the length from it.</summary>
    public int PreambleLoad { get; } = Math.Max(1, (int)(settings.HeaderFill * settings.Code.InformationBits));

    /// <summary>The bits that the receiver decodes before it knows the preamble's length.</summary>
    public int OpeningBits => ((8 * Preamble.FieldBytes) + PreambleLoad - 1) / PreambleLoad * PreambleLoad;

    public WordTrain PreambleTrain(int bytes) => WordTrain.Of(settings.Code, Math.Max(OpeningBits, 8 * bytes), PreambleLoad);

    public DataLayout Layout(byte[] headers, int dataBytes, Receiver receiver)
    {
        if (_latestLayouts[(int)receiver] is ({ } known, { } layout) && known.SequenceEqual(headers) && layout.Train.Slots == 8 * dataBytes)
        {
            return layout;
        }

        var train = WordTrain.Of(settings.Code, 8 * dataBytes, settings.Code.InformationBits);
        layout =
            receiver == Receiver.Separate || settings.Layout == LayoutKind.Sequential ? DataLayout.Sequential(train)
            : settings.SpreadsForModel ? _forModel.Value.Lay(train, CodestreamIndex.OfHeaders(headers, dataBytes))
            : settings.SpreadWindow is { } window ? SlidingWindow.Lay(train, CodestreamIndex.OfHeaders(headers, dataBytes), window)
            : DataLayout.Dealt(train);
        _latestLayouts[(int)receiver] = (headers, layout);
        return layout;
    }

    public long FullyLoadedSymbols(long bits) => WordTrain.SymbolsFor(settings.Code, bits, settings.Code.InformationBits);

    /// <summary>Ideal headers are not sent, but are charged as if they shared the words of the pass data.</summary>
    public long ChannelUses(CodestreamSize size) =>
        settings.Headers == HeaderMode.Ideal
            ? FullyLoadedSymbols(8L * size.TotalBytes)
            : WordTrain.SymbolsFor(settings.Code, Math.Max(OpeningBits, 8L * (size.HeaderBytes + Preamble.OverheadBytes)), PreambleLoad)
                + FullyLoadedSymbols(8L * size.PassBytes);
}
