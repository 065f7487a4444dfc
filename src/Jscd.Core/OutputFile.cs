using System.Collections.Concurrent;

namespace Jscd.Core;

/// <summary>A file that is written under a temporary name, and takes its real one only when it is whole.</summary>
internal sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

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
            bool inPlace = new FileInfo(_path) is { Exists: true } and ({ Length: 0 } or { LinkTarget: not null });
            _temporaryPath = inPlace ? null : $"{_path}.{Path.GetRandomFileName()}.partial";
            Stream = new NamedStream(_temporaryPath ?? _path, inPlace ? FileMode.Open : FileMode.CreateNew, path);
            if (_temporaryPath is not null)
            {
                Unfinished[_temporaryPath] = true;
            }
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

    /// <summary>Refuses to replace what a file holds, unless the user has said to.</summary>
    public static void RequireNew(string path, bool force)
    {
        if (!force && File.Exists(path) && new FileInfo(FollowLinks(path)) is { Exists: true, Length: > 0, LinkTarget: null })
        {
            throw new InvalidInputException($"'{path}' exists; choose another name, or add --force to replace it");
        }
    }

    /// <summary>For a process that is about to end without unwinding.</summary>
    public static void DeleteUnfinished()
    {
        foreach (string path in Unfinished.Keys)
        {
            try
            {
                File.Delete(path);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Windows keeps a file that is open. Its name says that it is partial.
            }
        }
    }

    public static InvalidInputException CannotWrite(string path, Exception error) => new(Describe(path, error), error);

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
        // A file that was empty, and so was written in place, is not left half done either.
        if (_temporaryPath is null && Stream is { CanSeek: true, Length: > 0 })
        {
            Stream.SetLength(0);
        }

        Stream.Dispose();
        if (_temporaryPath is not null)
        {
            File.Delete(_temporaryPath);
            Unfinished.TryRemove(_temporaryPath, out _);
        }
    }

    // The links of /dev/stdout and /dev/fd end in a name such as pipe:[7], which is no path. Only the link itself opens that.
    private static string FollowLinks(string path) =>
        new FileInfo(path).LinkTarget is not null
        && File.ResolveLinkTarget(path, returnFinalTarget: true) is { } target
        && (target.Exists || !IsDescriptor(target))
            ? target.FullName
            : path;

    private static bool IsDescriptor(FileSystemInfo target) => Path.GetFileName(Path.GetDirectoryName(target.FullName)) == "fd";

    private static string Describe(string path, Exception error)
    {
        string cause = error switch
        {
            DirectoryNotFoundException => "its folder does not exist",
            FileNotFoundException => "no file can be made there",
            UnauthorizedAccessException => "permission denied",
            ArgumentException => "not a valid path",

            // The system's words end with the name that was opened, which may be the temporary one.
            _ => error.Message.Split(" : '")[0],
        };
        return $"cannot write '{path}': {cause}";
    }

    /// <summary>Puts the user's name for the file in a failure such as a full disk. Writes of spans come through here too.</summary>
    private sealed class NamedStream(string path, FileMode mode, string name)
        : FileStream(path, mode, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            try
            {
                base.Write(buffer, offset, count);
            }
            catch (IOException error)
            {
                throw new IOException(Describe(name, error), error);
            }
        }
    }
}
