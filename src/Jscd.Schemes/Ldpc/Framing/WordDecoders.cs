using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Decoding;

namespace Jscd.Schemes.Ldpc.Framing;

/// <summary>Lends decoders for what a buffer holds. Retransmissions of NR bring parity that a first decoder has no checks for.</summary>
internal sealed class WordDecoders
{
    private readonly Lender _first;
    private readonly Lazy<Lender> _mother;

    public WordDecoders(LdpcCode code, DecoderOptions options)
    {
        Lender Of(ParityCheckMatrix matrix) => new(matrix, new DecoderPool(matrix, options));
        _first = Of(code.Matrix);
        _mother = new(() => code.Mother.Matrix == code.Matrix ? _first : Of(code.Mother.Matrix));
    }

    public ParityCheckMatrix MatrixFor(SoftBuffer buffer) => For(buffer).Matrix;

    public IWordDecoder RentFor(SoftBuffer buffer) => For(buffer).Pool.Rent();

    private Lender For(SoftBuffer buffer) => buffer.Retransmissions.Count == 0 ? _first : _mother.Value;

    private sealed record Lender(ParityCheckMatrix Matrix, DecoderPool Pool);
}
