namespace Jscd.Jpeg2000.Coding;

/// <summary>The MQ arithmetic decoder (C.3) of one codeword segment.</summary>
internal unsafe interface IMqDecoder
{
    uint Decode(uint* context);

    /// <summary>Takes the next symbol only if it is a 0 that needs no renormalising, as most are in a quiet part of a block.</summary>
    bool TryDecodeLikelyZero(uint* context);
}
