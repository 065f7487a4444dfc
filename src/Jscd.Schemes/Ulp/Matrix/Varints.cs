namespace Jscd.Schemes.Ulp.Matrix;

/// <summary>Whole numbers in groups of seven bits, least significant first, as <see cref="BinaryWriter"/> writes them.</summary>
internal static class Varints
{
    public static byte[] Pack(IEnumerable<int> numbers)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (int number in numbers)
        {
            writer.Write7BitEncodedInt(number);
        }

        return bytes.ToArray();
    }

    /// <summary>Runs a parser over bytes that may hold anything.</summary>
    /// <returns>Null if they end early, or a number is out of its range.</returns>
    public static T? TryParse<T>(byte[] bytes, Func<BinaryReader, T> parse)
        where T : class
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            return parse(reader);
        }
        catch (Exception error) when (error is EndOfStreamException or FormatException)
        {
            return null;
        }
    }

    public static int Next(this BinaryReader reader, int min, int max) =>
        reader.Read7BitEncodedInt() is var number && number >= min && number <= max ? number : throw new FormatException();

    public static byte[] Rest(this BinaryReader reader) => reader.ReadBytes((int)(reader.BaseStream.Length - reader.BaseStream.Position));
}
