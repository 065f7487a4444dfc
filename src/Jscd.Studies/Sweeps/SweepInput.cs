using System.Security.Cryptography;
using System.Text;
using Jscd.Actors;
using Jscd.Actors.Measurement;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Imaging.Video;
using Jscd.Jpeg2000;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Studies.Sweeps;

/// <summary>A sweep's input, known by its content. Each point reads a clip again.</summary>
/// <param name="First">The picture, or a clip's first frame.</param>
/// <param name="ClipFrames">Those of a clip or a set. Null for one still picture.</param>
/// <param name="Hash">Of all its frames.</param>
internal sealed record SweepInput(Picture First, int? ClipFrames, string Hash)
{
    public Jpeg2000Input? Jpeg2000 { get; private init; }

    public InputKind Kind { get; private init; } = InputKind.Unknown;

    public static SweepInput Of(Scenario scenario)
    {
        string path = scenario.Get(Keys.InputPath);
        if (path == FrameSource.StandardInputPath)
        {
            throw new InvalidInputException("a sweep reads its input once for each point, so that cannot be standard input");
        }

        using var input = new InputFrames(Plain(scenario));

        // The same samples in another shape are another picture, and a set's may have any.
        string ShapeOf(Picture picture) => input.AreTrials && !input.IsStill ? $"{picture.Format}" : "";
        string TimeOf(SourceFrame frame) => input.IsUneven ? $"@{BitConverter.DoubleToInt64Bits(frame.DueMs)}" : "";
        string[] hashes = [.. input.Frames().Select(frame => Meter.Hash(frame.Picture) + ShapeOf(frame.Picture) + TimeOf(frame))];
        SweepInput whole = input.IsStill
            ? new SweepInput(input.First, null, hashes[0] + HashOf(input.Jpeg2000?.Codestream)) { Jpeg2000 = input.Jpeg2000 }
            : new SweepInput(
                input.First,
                hashes.Length,
                $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(hashes))))} {input.Rate}"
            );
        return whole with { Kind = input.Kind };
    }

    /// <summary>A scenario that reads the same input, once through.</summary>
    public static Scenario Plain(Scenario scenario) =>
        Scenario
            .Default.With(Keys.InputPath.Name, scenario.Get(Keys.InputPath))
            .With(SourceKeys.Folder.Name, scenario[SourceKeys.Folder.Name]);

    // Two codestreams of one picture give different results when they are sent as they are.
    private static string HashOf(CheckableCodestream? codestream) =>
        codestream is null ? "" : $" {Convert.ToHexStringLower(SHA256.HashData(codestream.Bytes))}";
}
