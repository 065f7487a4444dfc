namespace Jscd.Jpeg2000.Coding;

/// <summary>A block after some of its passes, laid out as <see cref="BlockShape"/> says. The default has none.</summary>
internal readonly ref struct DecodedPasses(int count, ReadOnlySpan<uint> state, ReadOnlySpan<uint> magnitudes)
{
    public int Count { get; } = count;

    public ReadOnlySpan<uint> State { get; } = state;

    /// <summary>Only those of significant coefficients mean anything, and only down to the bit that was last decoded.</summary>
    public ReadOnlySpan<uint> Magnitudes { get; } = magnitudes;
}
