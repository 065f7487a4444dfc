namespace Jscd.Jpeg.Codes;

/// <summary>The low <paramref name="Length"/> bits of <paramref name="Value"/>, sent most significant first.</summary>
internal readonly record struct Codeword(uint Value, int Length)
{
    public const int MaxLength = 32;

    /// <summary>Takes 1 to <see cref="MaxLength"/> zeros and ones.</summary>
    public static Codeword Parse(string bits) => new(Convert.ToUInt32(bits, 2), bits.Length);

    public int BitAt(int position) => (int)(Value >> (Length - 1 - position)) & 1;

    public Codeword Append(int bit) => new((Value << 1) | (uint)bit, Length + 1);

    public bool StartsWith(Codeword other) => other.Length <= Length && Value >> (Length - other.Length) == other.Value;

    public bool EndsWith(Codeword other) => other.Length <= Length && (Value ^ other.Value) << (MaxLength - other.Length) == 0;

    public override string ToString() => Convert.ToString(Value, 2).PadLeft(Length, '0');
}
