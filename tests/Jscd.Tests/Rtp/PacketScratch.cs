using Jscd.Imaging;
using Jscd.Tests.Support;
using Jscd.Tests.Video;

namespace Jscd.Tests.RealPackets;

public abstract class PacketScratch : Scratch
{
    protected string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    protected string PanClip(int frames, int side = 128) =>
        Clip([.. Enumerable.Range(0, frames).Select(frame => Streams.Pan(frame % 100, side))]);

    protected string Clip(Picture[] frames) => Write($"{Path.GetFileName(NewPath())}.y4m", Clips.ToY4m(frames));

    protected Task<Outcome> Command(string name, string settings, params string[] arguments) =>
        Jscd([name, "--out", NewPath(), "--json", .. Set(settings), .. arguments]);
}
