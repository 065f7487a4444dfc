using Jscd.Actors.Scenarios;
using Jscd.Actors.Stages;
using Jscd.Imaging;
using Serilog;

namespace Jscd.Actors;

/// <summary>The frames that a scenario sends: one picture, repeated.</summary>
internal sealed record InputFrames(Picture Picture, int Count)
{
    public static InputFrames Of(Scenario scenario) => new(Read(scenario.Get(Keys.InputPath)), scenario.Get(Keys.Frames) ?? 1);

    /// <summary>Reads a picture, and logs anything that was converted.</summary>
    public static Picture Read(string path) =>
        path == Keys.BuiltInPicture
            ? BuiltIn.Picture()
            : PictureFile.Read(path, notice => Log.ForContext("Stage", "input").Warning("{Notice:l}", notice));

    public IEnumerable<SourceFrame> From(int first) =>
        Enumerable.Range(first, Count - first).Select(frame => new SourceFrame(frame, Picture));
}
