using Jscd.Fec.Ldpc.Encoders;
using Jscd.Fec.Ldpc.RateMatching;

namespace Jscd.Fec.Ldpc;

/// <summary>An LDPC code with a systematic encoder, and the choice of its bits that is sent. A word has its information first.</summary>
internal sealed class LdpcCode
{
    private readonly SystematicForm _form;
    private readonly IRateMatcher _matcher;
    private readonly Lazy<SystematicForm>? _mother;

    /// <summary>Sends a word from its start, up to the matrix's punctured bits.</summary>
    public LdpcCode(ParityCheckMatrix matrix)
        : this(SystematicForm.Of(matrix)) { }

    public LdpcCode(SystematicForm form)
        : this(form, new FixedSelection([new BitRun(0, form.Matrix.Bits - form.Matrix.PuncturedBits)], form.InformationBits)) { }

    public LdpcCode(SystematicForm form, IRateMatcher matcher, Lazy<SystematicForm>? mother = null)
    {
        _form = form;
        _matcher = matcher;
        _mother = mother;
    }

    /// <summary>What a decoder needs for a first transmission.</summary>
    public ParityCheckMatrix Matrix => _form.Matrix;

    public int Length => Matrix.Bits;

    public int InformationBits => _form.InformationBits;

    public int SentBits => SentBitsFor(InformationBits);

    public double Rate => (double)InformationBits / SentBits;

    /// <summary>The redundancy versions: 4 for NR, and 1 for a code that can only send the same bits again.</summary>
    public int Versions => _matcher.Versions;

    /// <summary>The code with all the parity that any version sends. Its words start with this code's, and are sent alike.</summary>
    public LdpcCode Mother => _mother is null ? this : new LdpcCode(_mother.Value, _matcher);

    /// <summary>Whether the matrix's punctured bits are all parity. Otherwise two messages could be sent as the same symbols.</summary>
    public bool CanRecoverPuncturedBits => InformationBits == 0 || _form.Columns[InformationBits - 1] < Length - Matrix.PuncturedBits;

    /// <summary>The same code with its bit interleaver, if it has one, set for symbols of this many bits.</summary>
    /// <exception cref="Core.InvalidInputException">It has one, and its words do not fill whole symbols.</exception>
    public LdpcCode ForBitsPerSymbol(int bitsPerSymbol) => new(_form, _matcher.ForBitsPerSymbol(bitsPerSymbol), _mother);

    /// <summary>Fills in the parity bits of a word whose information bits are set. Each byte holds one bit.</summary>
    public void Encode(Span<byte> word) => _form.Encoder.Encode(word);

    /// <inheritdoc cref="IRateMatcher.SentBitsFor"/>
    public int SentBitsFor(int load) => _matcher.SentBitsFor(load);

    /// <summary>A version other than 0 is of the words of <see cref="Mother"/>.</summary>
    public SentOrder OrderOf(int load, int version = 0) => _matcher.OrderOf(load, version);

    /// <summary>The version that a round sends, where round 0 is the first transmission: 0, 2, 3 and 1 in turn.</summary>
    public int VersionOf(int round)
    {
        ReadOnlySpan<int> turns = [0, 2, 3, 1];
        return turns[round % Versions];
    }
}
