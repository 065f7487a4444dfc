using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000;
using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Memory;
using Jscd.Jpeg2000.Search;
using Jscd.Tests.Support;

namespace Jscd.Tests.Memory;

/// <summary>These run again with narrower vectors and with none. A change of the weights or the method changes the hashes too.</summary>
[Trait("Kind", "Kernel")]
public class PortabilityTests
{
    private static readonly SplitCodestream Sent = SplitCodestream.Of(Jpeg2000Encoder.Encode(Frame(2), new() { BitsPerPixel = 2 }));
    private static readonly CodestreamIndex Index = CodestreamIndex.OfHeaders(Sent.Headers, Sent.PassData.Length);

    [Fact]
    public void Concealment_gives_the_same_samples_on_every_processor()
    {
        var checker = new PassChecker(Index, Sent.PassData);
        checker.Check(Index.Layout.Blocks.Count - 3).RewindTo(1);
        Picture concealed = new Concealer(Index, checker.ValidPasses).Conceal(checker.Check, Frame(1))!;
        Assert.Equal("1d6bd74e5e0f5ab3", HashOf(MemoryMarshal.AsBytes(concealed.GetPlane(0))));
    }

    [Fact]
    public void The_search_gives_the_same_opinions_on_every_processor()
    {
        var random = new SplitMix(1);
        sbyte SoftOf(int bit) => (sbyte)((1 - (2 * Bits.At(Sent.PassData, bit))) * (random.Below(48) - 3));
        using var search = new FrameSearch(Index, [.. Enumerable.Range(0, 8 * Sent.PassData.Length).Select(SoftOf)], [Frame(1), Frame(0)]);
        search.Run(long.MaxValue / 1024);
        Assert.Equal("1e7ba1a5a29f3f33", HashOf(MemoryMarshal.AsBytes(search.Opinions.AsSpan())));
    }

    private static Picture Frame(int frame) => Pictures.Crop(Pans.Frame(frame), 20, 20, 53, 44);

    private static string HashOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..16];
}
