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
/// <param name="ClipFrames">Null for a still picture.</param>
/// <param name="Hash">Of all its frames.</param>
internal sealed record SweepInput(Picture First, int? ClipFrames, string Hash)
{
    public Jpeg2000Input? Jpeg2000 { get; private init; }

    public static SweepInput Of(string path)
    {
        if (path == FrameSource.StandardInputPath)
        {
            throw new InvalidInputException("a sweep reads its input once for each point, so that cannot be standard input");
        }

        using var input = new InputFrames(Scenario.Default.With(Keys.InputPath.Name, path));
        string[] hashes = [.. input.Frames().Select(frame => Meter.Hash(frame.Picture))];
        return input.IsStill
            ? new SweepInput(input.First, null, hashes[0] + HashOf(input.Jpeg2000?.Codestream)) { Jpeg2000 = input.Jpeg2000 }
            : new SweepInput(
                input.First,
                hashes.Length,
                $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(hashes))))} {input.Rate}"
            );
    }

    // Two codestreams of one picture give different results when they are sent as they are.
    private static string HashOf(CheckableCodestream? codestream) =>
        codestream is null ? "" : $" {Convert.ToHexStringLower(SHA256.HashData(codestream.Bytes))}";
}
