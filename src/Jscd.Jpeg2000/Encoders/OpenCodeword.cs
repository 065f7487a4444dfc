using System.Runtime.InteropServices;

namespace Jscd.Jpeg2000.Encoders;

/// <summary>The one MQ codeword of a block without RESTART, which can be carried on, or ended after any of its passes.</summary>
/// <remarks>
/// Rate control codes passes only as it needs them, so no pass can wait for the bytes of later ones to say where it may be cut.
/// Each keeps the few bytes that would end the codeword there instead.
/// </remarks>
internal sealed class OpenCodeword
{
    // The encoder's register holds under this many bytes that are yet to go out.
    private const int RegisterBytes = 4;

    // The encoder starts on a byte that comes before the codeword.
    private const int LeadBytes = 1;

    private readonly List<byte> _settled = [];
    private readonly List<(int Settled, byte[] Ending)> _passes = [];

    /// <summary>Where the encoder stopped.</summary>
    public MqPause Pause { get; private set; } = MqPause.Start;

    /// <param name="settled">The bytes that no carry can change now, from the one that was open before the pass.</param>
    /// <param name="pause">The encoder after the pass.</param>
    /// <param name="ending">What follows the settled bytes if the codeword ends here.</param>
    public void Add(ReadOnlySpan<byte> settled, MqPause pause, ReadOnlySpan<byte> ending)
    {
        _settled.AddRange(settled);
        _passes.Add((_settled.Count, [.. ending]));
        Pause = pause;
    }

    /// <summary>Of the codeword that ends after so many passes.</summary>
    public int LengthAfter(int passes) => passes == 0 ? 0 : _passes[passes - 1].Settled + _passes[passes - 1].Ending.Length - LeadBytes;

    /// <summary>How much of the codeword that ends after <paramref name="allPasses"/> a decoder needs for its first passes.</summary>
    public int LengthFor(int passes, int allPasses)
    {
        int whole = LengthAfter(allPasses);
        if (passes == 0 || passes == allPasses)
        {
            return passes == 0 ? 0 : whole;
        }

        // A part must not end on 0xFF, which the next packet's first byte could turn into a marker.
        int length = Math.Min(whole, _passes[passes - 1].Settled + RegisterBytes);
        return length > 0 && length < whole && ByteAt(length - 1, allPasses) == 0xFF ? length + 1 : length;
    }

    /// <summary>Adds some of the bytes of the codeword that ends after so many passes.</summary>
    public void CopyTo(List<byte> output, int start, int end, int allPasses)
    {
        int settledEnd = Math.Clamp(_passes[allPasses - 1].Settled - LeadBytes, start, end);
        if (settledEnd > start)
        {
            output.AddRange(CollectionsMarshal.AsSpan(_settled)[(LeadBytes + start)..(LeadBytes + settledEnd)]);
        }

        for (int at = settledEnd; at < end; at++)
        {
            output.Add(ByteAt(at, allPasses));
        }
    }

    private byte ByteAt(int at, int allPasses)
    {
        (int settled, byte[] ending) = _passes[allPasses - 1];
        return LeadBytes + at < settled ? _settled[LeadBytes + at] : ending[LeadBytes + at - settled];
    }
}
