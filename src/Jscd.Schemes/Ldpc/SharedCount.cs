namespace Jscd.Schemes.Ldpc;

/// <summary>A count that several threads add to often. They seldom share a cache line, which would cost more than their work.</summary>
internal sealed class SharedCount
{
    private const int Parts = 16;
    private const int Spacing = 16;

    private readonly long[] _parts = new long[Parts * Spacing];

    public long Total => _parts.Sum();

    public void Add(long amount) => Interlocked.Add(ref _parts[Thread.GetCurrentProcessorId() % Parts * Spacing], amount);
}
