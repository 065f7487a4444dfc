using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Tests.Support;

namespace Jscd.Tests.Video;

public class FolderSourceTests : Scratch
{
    private readonly List<string> _notices = [];

    [Fact]
    public void Pictures_come_in_natural_order_and_the_rest_is_passed_over_with_one_notice()
    {
        string[] names = ["frame1.png", "Frame2.pgm", "frame003.png", "frame10.pgm", "frame10b.png", "frame99999999999999999999.png"];
        foreach ((int number, string name) in names.Index().Reverse())
        {
            Write(name, Flat(number));
        }

        Write(".frame0.png", Flat(9));
        Write("notes.png", "not a picture");
        Directory.CreateDirectory(PathOf("more"));
        using FrameSource source = Open();
        Assert.Equal((6, false, null), (source.Count, source.IsStill, source.FramesPerSecond));
        Assert.Equal([0, 1, 2, 3, 4, 5], source.ReadAll().Select(frame => (int)frame.GetPlane(0)[0]));
        Assert.EndsWith(".frame0.png, more, notes.png", Assert.Single(_notices));
    }

    [Fact]
    public void Grey_is_widened_once_any_picture_has_colour()
    {
        Write("1.pgm", Flat(7));
        Write("2.ppm", Flat(8));
        using (FrameSource grey = Open())
        {
            Assert.Equal([1, 1], grey.ReadAll().Select(frame => frame.Channels));
        }

        Write("3.png", Pictures.Make(4, 3, 3, 8, (_, _, channel) => channel));
        using FrameSource colour = Open();
        Assert.Equal([7, 8, 2], colour.ReadAll().Select(frame => (int)frame.GetPlane(2)[0]));
    }

    [Fact]
    public void An_empty_folder_and_a_picture_of_another_size_are_refused_by_name()
    {
        Assert.StartsWith($"{PathOf("")}: the folder has no", Assert.Throws<InvalidInputException>(Open).Message);
        Write("1.png", Flat(0));
        string odd = Write("2.png", Pictures.Noise(3, 4, 1, 8, seed: 1));
        Assert.Equal($"{odd}: it is 3 x 4 8-bit grey, but 1.png is 4 x 3 8-bit grey", Assert.Throws<InvalidInputException>(Open).Message);
    }

    [Fact]
    public void A_still_picture_is_one_frame_whatever_its_name()
    {
        File.Move(SmallPicture(), PathOf("still.y4m"));
        using var source = FrameSource.Open(PathOf("still.y4m"), _notices.Add);
        Assert.Equal((true, 1), (source.IsStill, source.Count));
        Assert.Equal(0, Pictures.PeakDifference(Pictures.Small, Assert.Single(source.ReadAll())));
    }

    private static Picture Flat(int value) => Pictures.Make(4, 3, 1, 8, (_, _, _) => value);

    private FrameSource Open() => FrameSource.Open(PathOf(""), _notices.Add);
}
