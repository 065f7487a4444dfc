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

    /// <summary>The caller holds it, and may release it.</summary>
    public DataLayout Layout(byte[] headers, int dataBytes, Receiver receiver)
    {
        lock (_latestLayouts)
        {
            ref (byte[] Headers, DataLayout Layout)? latest = ref _latestLayouts[(int)receiver];
            if (latest is not ({ } known, { } layout) || !known.SequenceEqual(headers) || layout.Train.Slots != 8 * dataBytes)
            {
                layout = Lay(headers, dataBytes, receiver);
                latest?.Layout.Release();
                latest = (headers, layout);
            }

            return layout.Hold();
        }
    }

    public long FullyLoadedSymbols(long bits) => WordTrain.SymbolsFor(settings.Code, bits, settings.Code.InformationBits);

    /// <summary>Ideal headers are not sent, but are charged as if they shared the words of the pass data.</summary>
    public long ChannelUses(CodestreamSize size) =>
        settings.Headers == HeaderMode.Ideal
            ? FullyLoadedSymbols(8L * size.TotalBytes)
            : WordTrain.SymbolsFor(settings.Code, Math.Max(OpeningBits, 8L * (size.HeaderBytes + Preamble.OverheadBytes)), PreambleLoad)
                + FullyLoadedSymbols(8L * size.PassBytes);

    private DataLayout Lay(byte[] headers, int dataBytes, Receiver receiver)
    {
        var train = WordTrain.Of(settings.Code, 8 * dataBytes, settings.Code.InformationBits);
        CodestreamIndex Index() => CodestreamIndex.OfHeaders(headers, dataBytes);
        if (receiver == Receiver.Separate || settings.Layout == LayoutKind.Sequential)
        {
            return DataLayout.Sequential(train);
        }

        if (settings.SpreadsForModel)
        {
            return new DataLayout(train, slots => _forModel.Value.Lay(Index(), slots.Span));
        }

        return settings.SpreadWindow is { } window
            ? new DataLayout(train, slots => SlidingWindow.Lay(train, Index(), window, slots))
            : DataLayout.Dealt(train);
    }
}
