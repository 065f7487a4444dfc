using System.Text;

namespace Jscd.Core;

/// <summary>Opens users' files, and turns each way that can fail into one line that names the file.</summary>
internal static class InputFile
{
    private const int MaxBinaryBytes = 1 << 30;
    private const int MaxTextBytes = 1 << 26;

    public static FileStream Open(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => UserPath.DescribeMissing(path),
                UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder" : "permission denied",
                ArgumentException => "not a valid path",
                _ => error.Message,
            };
            throw new InvalidInputException($"cannot read '{path}': {cause}", error);
        }
    }

    /// <summary>Reads and parses a whole file, and puts its name before any complaint from the parser.</summary>
    public static T Parse<T>(string path, Func<byte[], T> parse)
    {
        using FileStream file = Open(path);
        return Parse([], file, path, parse);
    }

    /// <summary>The same for a stream whose start has been taken from it already.</summary>
    public static T Parse<T>(byte[] start, Stream rest, string path, Func<byte[], T> parse)
    {
        byte[] bytes = ReadBytes(start, rest, path, MaxBinaryBytes);
        try
        {
            return parse(bytes);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32 text, with every kind of line end turned into a line feed.</summary>
    /// <remarks>Bytes that are not valid come back as U+FFFD: harmless in a comment, and for the parser to refuse elsewhere.</remarks>
    public static string ReadText(string path, bool mayBeEmpty = false)
    {
        using FileStream file = Open(path);
        byte[] bytes = ReadBytes([], file, path, MaxTextBytes);
        Encoding withoutMark = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), withoutMark, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal) || (!mayBeEmpty && string.IsNullOrWhiteSpace(text)))
        {
            throw new InvalidInputException($"{path}: the file is empty, or is not text");
        }

        return text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    private static byte[] ReadBytes(byte[] start, Stream rest, string path, int limit)
    {
        void RequireWithinLimit(long bytes)
        {
            if (bytes > limit)
            {
                throw new InvalidInputException($"cannot read '{path}': it is larger than {limit >> 20} MB");
            }
        }

        using var content = new MemoryStream();
        content.Write(start);
        byte[] chunk = new byte[1 << 16];
        try
        {
            // Pipes and devices have no length to check beforehand, so the limit also applies while reading.
            RequireWithinLimit(rest.CanSeek ? rest.Length : 0);
            for (int count; (count = rest.Read(chunk)) > 0;)
            {
                RequireWithinLimit(content.Length + count);
                content.Write(chunk, 0, count);
            }
        }
        catch (IOException error)
        {
            throw new InvalidInputException($"cannot read '{path}': {error.Message}", error);
        }

        return content.ToArray();
    }
}
