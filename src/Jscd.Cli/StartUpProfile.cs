using System.Runtime;

namespace Jscd.Cli;

/// <summary>Has an idle core compile the methods that the last run needed, ahead of this one. Most of a short run is compilation.</summary>
/// <remarks>
/// The list is kept beside the program, and so goes when that is uninstalled. Where that folder is read-only, a run does without.
/// The runtime would read and write the list in place, so each process works on a copy.
/// </remarks>
internal sealed class StartUpProfile
{
    private readonly string _kept = Path.Combine(AppContext.BaseDirectory, "run.profile");
    private readonly string _own = Path.Combine(AppContext.BaseDirectory, $"run.{Path.GetRandomFileName()}.profile");

    /// <summary>Whether this run was typical enough to replace the list.</summary>
    public bool IsWorthKeeping { get; set; }

    /// <returns>Null for any command but <c>run</c>. The others are long, or time themselves from their start.</returns>
    public static StartUpProfile? Begin(string[] args)
    {
        if (args is not ["run", ..] || Array.Exists(args, word => word is "--help" or "-h" or "-?") || Environment.ProcessorCount == 1)
        {
            return null;
        }

        var profile = new StartUpProfile();
        profile.Play();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => profile.End();
        return profile;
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

    private void Play()
    {
        if (File.Exists(_kept))
        {
            IfPossible(() => File.Copy(_kept, _own));
        }

        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));
        IfPossible(() => File.Delete(_own));
    }

    private void End()
    {
        ProfileOptimization.StartProfile(null);
        IfPossible(IsWorthKeeping ? () => File.Move(_own, _kept, overwrite: true) : () => File.Delete(_own));
    }
}
