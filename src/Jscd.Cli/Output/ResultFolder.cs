using System.Text;
using Jscd.Core;
using Jscd.Imaging.Formats;

namespace Jscd.Cli.Output;

/// <summary>The folder for a command's results. It is made and tried before the work starts, and removed again if it stays empty.</summary>
internal sealed class ResultFolder : IDisposable
{
    public const string DefaultParent = "runs";
    public const string Summary = "summary.json";
    public const string Report = "report.html";
    public const string ScenarioFile = "scenario.conf";

    private readonly List<string> _created = [];

    public ResultFolder(string path)
    {
        Location = path;
        try
        {
            for (
                string? folder = Path.GetFullPath(path);
                folder is not null && !Directory.Exists(folder);
                folder = Path.GetDirectoryName(folder)
            )
            {
                _created.Add(folder);
            }

            Directory.CreateDirectory(path);
            File.Create(PathOf(Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw OutputFile.CannotWrite(path, error);
        }
    }

    public string Location { get; }

    /// <summary>The folder asked for, which must not hold a run already, or else a new one.</summary>
    public static ResultFolder ForRun(string? path, bool force)
    {
        // A run's pictures are written last, which is too late to find that they cannot be.
        SkiaFormats.RequireLibrary();
        if (path is not null && !force && RunOutput.FileNames.FirstOrDefault(name => File.Exists(Path.Combine(path, name))) is { } earlier)
        {
            throw new InvalidInputException($"'{path}' already holds {earlier}; choose another --out, or add --force to replace it");
        }

        // The process id keeps runs apart that start in the same millisecond.
        return new ResultFolder(path ?? Path.Combine(DefaultParent, $"{DateTime.Now:yyyyMMdd-HHmmss.fff}-{Environment.ProcessId}"));
    }

    public string PathOf(string name) => Path.Combine(Location, name);

    public void Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public void Write(string name, byte[] content) => OutputFile.Write(PathOf(name), content);

    /// <summary>Removes files that only some results have. One left from those being replaced would pass for a new one.</summary>
    public void Remove(params string[] names) => Array.ForEach(names, name => File.Delete(PathOf(name)));

    public void Dispose()
    {
        foreach (string folder in _created.Where(Directory.Exists).TakeWhile(folder => !Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            Directory.Delete(folder);
        }
    }
}
