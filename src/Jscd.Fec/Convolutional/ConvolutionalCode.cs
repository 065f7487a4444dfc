using System.Numerics;
using Jscd.Core;

namespace Jscd.Fec.Convolutional;

/// <summary>
/// A terminated recursive systematic convolutional code of rate 1/2. Each step sends its input and then its parity,
/// and <see cref="Memory"/> more steps bring the register back to zero.
/// </summary>
/// <remarks>A state is the register with its newest bit lowest, so state s leads to 2s and 2s + 1, modulo the number of states.</remarks>
internal sealed class ConvolutionalCode
{
    public const int MinMemory = 2;
    public const int MaxMemory = 6;

    /// <summary>Without the tail.</summary>
    public const double NominalRate = 0.5;

    // For each state and input, twice the next state plus the parity.
    private readonly byte[] _branches;

    private ConvolutionalCode(string name, int memory, uint feedback, uint forward)
    {
        (Name, Memory) = (name, memory);
        _branches = new byte[2 * States];
        for (uint state = 0; state < States; state++)
        {
            for (uint input = 0; input < 2; input++)
            {
                uint register = (state << 1) | (input ^ Tapped(state << 1, feedback));
                _branches[(2 * state) + input] = (byte)((2 * (register % States)) + Tapped(register, forward));
            }
        }
    }

    public string Name { get; }

    public int Memory { get; }

    public int States => 1 << Memory;

    /// <summary>Whether text is meant as a code, be it a valid one or not, and not as a name or a path.</summary>
    public static bool IsWritten(string text) =>
        text.AsSpan().ContainsAny('/', ',') && text.All(letter => char.IsAsciiDigit(letter) || letter is '/' or ',' or ' ');

    /// <summary>Reads two octal polynomials: as the ratio "forward/feedback", or as the pair "feedback,forward".</summary>
    /// <remarks>The highest bit taps the newest value, so 13 is 1 + D^2 + D^3.</remarks>
    public static ConvolutionalCode Parse(string text)
    {
        string[] fields = [.. text.Split('/').Reverse().SelectMany(part => part.Split(',', StringSplitOptions.TrimEntries))];
        if (fields is not [{ Length: > 0 } feedbackText, { Length: > 0 } forwardText])
        {
            throw new InvalidInputException($"'{text}' is not a convolutional code; give two octal polynomials, as in 15/13");
        }

        (uint feedback, uint forward) = (ParsePolynomial(feedbackText), ParsePolynomial(forwardText));
        int memory = BitOperations.Log2(feedback | forward);
        string? fault =
            memory < MinMemory ? $"its memory is {memory}, and the least is {MinMemory}"
            : feedback % 2 == 0 || feedback >> memory == 0 ? "the feedback polynomial must be odd, and as long as the forward one"
            : forward == 0 || forward == feedback ? "the forward polynomial must differ from 0 and from the feedback one"
            : null;
        return fault is null
            ? new ConvolutionalCode($"{forwardText}/{feedbackText}", memory, feedback, forward)
            : throw new InvalidInputException($"the convolutional code {text} cannot be used: {fault}");
    }

    public int NextState(int state, int input) => _branches[(2 * state) + input] >> 1;

    public int Parity(int state, int input) => _branches[(2 * state) + input] & 1;

    /// <summary>The length of a block's codeword, with its tail.</summary>
    public int SymbolsFor(int informationBits) => 2 * (informationBits + Memory);

    /// <summary>Both spans hold one bit in each byte.</summary>
    public void Encode(ReadOnlySpan<byte> bits, Span<byte> symbols)
    {
        for (int step = 0, state = 0; step < bits.Length + Memory; step++)
        {
            int input = step < bits.Length ? bits[step] : NextState(state, 0) & 1;
            int branch = _branches[(2 * state) + input];
            (symbols[2 * step], symbols[(2 * step) + 1], state) = ((byte)input, (byte)(branch & 1), branch >> 1);
        }
    }

    private static uint ParsePolynomial(string digits)
    {
        if (digits.AsSpan().ContainsAnyExceptInRange('0', '7'))
        {
            throw new InvalidInputException($"the polynomial '{digits}' is not octal; its digits must be 0 to 7");
        }

        uint value = 0;
        foreach (char digit in digits)
        {
            value = (8 * value) + digit - '0';
            if (value >> (MaxMemory + 1) != 0)
            {
                throw new InvalidInputException($"the polynomial {digits} needs too much memory; the most is {MaxMemory}, or octal 177");
            }
        }

        return value;
    }

    private uint Tapped(uint register, uint polynomial)
    {
        uint sum = 0;
        for (int delay = 0; delay <= Memory; delay++)
        {
            sum ^= (register >> delay) & (polynomial >> (Memory - delay));
        }

        return sum & 1;
    }
}
