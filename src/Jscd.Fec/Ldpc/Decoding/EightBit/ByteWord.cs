using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Jscd.Fec.Simd;

namespace Jscd.Fec.Ldpc.Decoding.EightBit;

/// <summary>All the state of one word. The longest NR word at rate 1/2 takes 130 kB, which stays in the second cache.</summary>
internal sealed unsafe class ByteWord
{
    // Room for the widest vector to start before the first place, or to end after the last message.
    private const int Margin = 64;

    private readonly LayerPlan _plan;
    private readonly AlignedFloats _state;
    private readonly byte[] _decisions;
    private readonly byte[] _bits;
    private readonly sbyte[] _priors;
    private volatile bool _isDecided;

    public ByteWord(LayerPlan plan)
    {
        _plan = plan;
        int inputs = plan.FirstPatch + (plan.MostPatches * plan.Lanes);
        int messages = inputs + (plan.Matrix.MaxCheckWeight * plan.Lanes);
        _state = new AlignedFloats((messages + plan.MessageBytes + (3 * Margin)) / sizeof(float));
        Posteriors = (sbyte*)_state.Start + Margin;
        Inputs = Posteriors + inputs;
        Messages = Posteriors + messages;
        _priors = new sbyte[plan.Matrix.Bits];
        _decisions = new byte[plan.FirstPatch + Margin];
        _bits = plan.PlaceOfBit is null ? _decisions : new byte[plan.Matrix.Bits];
    }

    /// <summary>By place, and then the patches.</summary>
    public sbyte* Posteriors { get; }

    /// <summary>Room for what one strip's bits tell its checks.</summary>
    public sbyte* Inputs { get; }

    public sbyte* Messages { get; }

    public bool IsActive { get; set; }

    public int Iterations { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(ReadOnlySpan<float> llrs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(llrs.Length, _priors.Length);
        ByteLlr.Quantise(llrs, _priors);
        _priors.CopyTo(new Span<sbyte>(Posteriors, _priors.Length));
        ReadOnlySpan<int> places = _plan.PlaceOfBit;
        for (int bit = 0; bit < places.Length; bit++)
        {
            Posteriors[places[bit]] = _priors[bit];
        }

        new Span<sbyte>(Messages, _plan.MessageBytes).Clear();
        Iterations = 0;
    }

    /// <summary><see cref="ByteLlr.Replace"/> for the first bits, a vector at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetPriors(ReadOnlySpan<float> llrs)
    {
        Decide();
        Span<sbyte> priors = _priors.AsSpan(0, llrs.Length);
        sbyte[] wanted = ArrayPool<sbyte>.Shared.Rent(llrs.Length);
        ByteLlr.Quantise(llrs, wanted);
        int bit = 0;
        for (; _plan.PlaceOfBit is null && bit <= priors.Length - Vector<sbyte>.Count; bit += Vector<sbyte>.Count)
        {
            var prior = new Vector<sbyte>(priors[bit..]);
            var next = new Vector<sbyte>(wanted, bit);
            Vector<sbyte> posterior = Vector.Load(Posteriors + bit);
            Vector<sbyte> changed = Vector.NarrowWithSaturation(
                Vector.WidenLower(posterior) + Vector.WidenLower(next) - Vector.WidenLower(prior),
                Vector.WidenUpper(posterior) + Vector.WidenUpper(next) - Vector.WidenUpper(prior)
            );
            (prior + changed - posterior).CopyTo(priors[bit..]);
            changed.Store(Posteriors + bit);
        }

        for (; bit < priors.Length; bit++)
        {
            ByteLlr.Replace(ref priors[bit], ref PosteriorOf(bit), wanted[bit]);
        }

        ArrayPool<sbyte>.Shared.Return(wanted);
    }

    /// <summary><see cref="ByteLlr.Replace"/> for one bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetPrior(int bit, float llr)
    {
        Decide();
        ByteLlr.Replace(ref _priors[bit], ref PosteriorOf(bit), ByteLlr.Of(llr));
    }

    public void NoteIteration(bool hasConverged)
    {
        IsActive = !hasConverged;
        Iterations++;
        _isDecided = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Bits()
    {
        Decide();
        ReadOnlySpan<int> places = _plan.PlaceOfBit;
        for (int bit = 0; bit < places.Length; bit++)
        {
            _bits[bit] = _decisions[places[bit]];
        }

        return _bits.AsSpan(0, _priors.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref sbyte PosteriorOf(int bit) =>
        ref new Span<sbyte>(Posteriors, _priors.Length)[_plan.PlaceOfBit is { } places ? places[bit] : bit];

    // The decisions are the posteriors' signs after the latest iteration, so they are taken before a new prior can turn them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Decide()
    {
        if (!_isDecided)
        {
            TakeSigns();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeSigns()
    {
        lock (_decisions)
        {
            for (int place = 0, end = _isDecided ? 0 : _priors.Length; place < end; place += Vector<byte>.Count)
            {
                (Vector.Load((byte*)Posteriors + place) >>> 7).CopyTo(_decisions, place);
            }

            _isDecided = true;
        }
    }
}
