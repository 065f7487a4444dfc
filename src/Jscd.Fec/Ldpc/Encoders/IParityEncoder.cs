namespace Jscd.Fec.Ldpc.Encoders;

internal interface IParityEncoder
{
    /// <summary>Fills in the parity bits of a word whose information bits are set. Each byte holds one bit.</summary>
    void Encode(Span<byte> word);
}
