namespace Jscd.Core;

/// <summary>A file that is written under a temporary name, and takes its real one only when it is whole.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly string? _temporaryPath;

    public OutputFile(string path)
    {
        try
        {
            _path = FollowLinks(path);
            if (Directory.Exists(_path))
            {
                throw new IOException("it is a folder");
            }

            // A device or a pipe must be written through, not replaced. It shows as an empty file, which holds nothing to lose.
            bool inPlace = new FileInfo(_path) is { Exists: true, Length: 0 };
            _temporaryPath = inPlace ? null : $"{_path}.{Path.GetRandomFileName()}.partial";
            Stream = new FileStream(
                _temporaryPath ?? _path,
                inPlace ? FileMode.Open : FileMode.CreateNew,
                FileAccess.Write,
                FileShare.Read,
                bufferSize: 0
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotWrite(path, error);
        }
    }

    public Stream Stream { get; }

    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        using var file = new OutputFile(path);
        file.Stream.Write(content);
        file.Commit();
    }

    public static InvalidInputException CannotWrite(string path, Exception error)
    {
        string cause = error switch
        {
            DirectoryNotFoundException => "its folder does not exist",
            UnauthorizedAccessException => "permission denied",
            ArgumentException => "not a valid path",
            _ => error.Message,
        };
        return new InvalidInputException($"cannot write '{path}': {cause}", error);
    }

    public void Commit()
    {
        Stream.Dispose();
        if (_temporaryPath is not null)
        {
            File.Move(_temporaryPath, _path, overwrite: true);
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (_temporaryPath is not null)
        {
            File.Delete(_temporaryPath);
        }
    }

    private static string FollowLinks(string path) =>
        new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
}
