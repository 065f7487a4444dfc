using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Lends decoders for what a buffer holds. Retransmissions of NR bring parity that a first decoder has no checks for.</summary>
internal sealed class WordDecoders
{
    private readonly (DecoderPool Pool, ParityCheckMatrix Matrix) _first;
    private readonly Lazy<(DecoderPool Pool, ParityCheckMatrix Matrix)> _mother;

    public WordDecoders(LdpcCode code, DecoderOptions options)
    {
        _first = (new DecoderPool(code.Matrix, options), code.Matrix);
        _mother = new(() => code.Mother.Matrix is var matrix && matrix != code.Matrix ? (new DecoderPool(matrix, options), matrix) : _first);
    }

    public ParityCheckMatrix MatrixFor(SoftBuffer buffer) => For(buffer).Matrix;

    public IWordDecoder RentFor(SoftBuffer buffer) => For(buffer).Pool.Rent();

    private (DecoderPool Pool, ParityCheckMatrix Matrix) For(SoftBuffer buffer) => buffer.Retransmissions.Count == 0 ? _first : _mother.Value;
}
