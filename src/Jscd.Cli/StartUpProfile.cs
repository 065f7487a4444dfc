using System.Runtime;

namespace Jscd.Cli;

/// <summary>Has an idle core compile the methods that the last run needed, ahead of this one. Most of a short run is compilation.</summary>
/// <remarks>
/// The list is kept beside the program, and so goes when that is uninstalled. Where that folder is read-only, a run does without.
/// The runtime would read and write the list in place, so each process works on a copy in a folder of its own.
/// </remarks>
internal sealed class StartUpProfile
{
    private const string Name = "run.profile";

    // Writing the list takes a thirtieth of a run, which a batch of them need not pay each time.
    private static readonly TimeSpan FreshTime = TimeSpan.FromMinutes(1);

    private readonly string _kept = Path.Combine(AppContext.BaseDirectory, Name);
    private readonly string _folder = Path.Combine(AppContext.BaseDirectory, $"{Name}.{Path.GetRandomFileName()}");
    private bool _isStale;

    /// <returns>Null for any command but <c>run</c>. The others are long, or time themselves from their start.</returns>
    public static StartUpProfile? Begin(string[] args)
    {
        if (args is not ["run", ..] || Array.Exists(args, word => word is "--help" or "-h" or "-?") || Environment.ProcessorCount == 1)
        {
            return null;
        }

        var profile = new StartUpProfile();
        IfPossible(profile.Play);
        return profile;
    }

    /// <summary>Leaves this run's list for the next.</summary>
    public void Keep()
    {
        void Replace(string own)
        {
            ProfileOptimization.StartProfile(null);
            File.Move(own, _kept, overwrite: true);
        }

        if (_isStale)
        {
            IfPossible(() => InFolder(Replace));
        }
    }

    private static void IfPossible(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run is only slower for it.
        }
    }

    // With its folder gone, the runtime writes nothing at exit, and a process that is killed leaves nothing behind.
    private void Play()
    {
        var kept = new FileInfo(_kept);
        InFolder(own =>
        {
            if (kept.Exists)
            {
                kept.CopyTo(own);
            }

            ProfileOptimization.SetProfileRoot(_folder);
            ProfileOptimization.StartProfile(Name);
        });
        _isStale = !kept.Exists || (DateTime.UtcNow - kept.LastWriteTimeUtc).Duration() > FreshTime;
    }

    private void InFolder(Action<string> use)
    {
        Directory.CreateDirectory(_folder);
        try
        {
            use(Path.Combine(_folder, Name));
        }
        finally
        {
            Directory.Delete(_folder, recursive: true);
        }
    }
}
