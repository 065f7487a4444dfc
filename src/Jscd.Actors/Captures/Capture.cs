using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Scenarios.Schemes;
using Jscd.Schemes;
using Jscd.Schemes.Messages;
using MessagePack;

namespace Jscd.Actors.Captures;

/// <summary>A capture file, checked from end to end when it is opened, so that damage shows before any work is done.</summary>
internal sealed class Capture
{
    private const double UsualFrameMs = 40;

    private readonly string _path;
    private readonly ScenarioFiles _files;

    public Capture(string path)
    {
        _path = path;
        byte[] first = ReadRecords().First();
        try
        {
            CaptureHeader header = Wire.Unpack<CaptureHeader>(first);
            IsFirstFormat = header.Format == 1;
            Scenario defaults = IsFirstFormat ? FirstRelease.Defaults : Scenario.Default;
            Scenario = header
                .Scenario.Where(setting => Keys.Find(setting.Key).Scope != KeyScope.Process)
                .Aggregate(defaults, (scenario, setting) => scenario.WithStored(Keys.Find(setting.Key), setting.Value));

            // The layout stays as it was sent, whichever model a replay asks for.
            Scenario = Scenario.WithStored(LdpcKeys.Spread, LdpcSetup.SpreadsForModel(Scenario) ? "model" : "check");
            Format = new PictureFormat(header.Width, header.Height, header.Channels, header.Depth, header.Chroma, header.IsFullRange);
            _files = new ScenarioFiles(Scenario, header.Code?.ToCode(), header.Files ?? []);
        }
        catch (Exception error)
            when (error is MessagePackSerializationException or ArgumentException or NullReferenceException or InvalidInputException)
        {
            throw new InvalidInputException($"{path}: the capture's header is not valid: {error.Message}", error);
        }

        Frames = ReadFrames(Scenario.Get(Keys.Compare) ? 2 : 1).Count();
        if (Frames == 0)
        {
            throw new InvalidInputException($"{path}: the capture holds no frames");
        }
    }

    /// <summary>The scenario that it was made with.</summary>
    public Scenario Scenario { get; }

    /// <summary>Such a capture does not say whether it is of a still. It is decoded under the rules that it was made with.</summary>
    public bool IsFirstFormat { get; }

    public PictureFormat Format { get; }

    public int Frames { get; }

    /// <summary>Checks that a scenario changes only what a receiver can, and sets up that receiver.</summary>
    public RunSetup SetUp(Scenario scenario)
    {
        if (Keys.All.FirstOrDefault(key => key.Scope != KeyScope.Receiver && scenario[key.Name] != Scenario[key.Name]) is { } fixedKey)
        {
            string free = string.Join(", ", Keys.All.Where(key => key.Scope == KeyScope.Receiver).Select(key => key.Name));
            throw new InvalidInputException($"{fixedKey.Name} was fixed when the capture was made; a replay can set {free}");
        }

        if (scenario.Get(Keys.Detector) == Detector.Ideal)
        {
            throw new InvalidInputException(
                "the ideal detector needs what was sent, which a capture does not hold; use --set feedback.detector=real"
            );
        }

        if (scenario.Get(Keys.Compare) && !Scenario.Get(Keys.Compare))
        {
            throw new InvalidInputException("the capture was made with compare = off, so it holds no separate baseline");
        }

        return RunSetup.Of(scenario, _files);
    }

    /// <summary>Each frame's receptions, for the first one or two receivers.</summary>
    public IEnumerable<CapturedArrival> ReadFrames(int receivers)
    {
        foreach ((int frame, byte[] record) in ReadRecords().Skip(1).Index())
        {
            CapturedFrame? stored = TryUnpack<CapturedFrame>(record);
            CapturedReception[]? receptions = stored?.Receptions;
            if (receptions is [])
            {
                yield break;
            }

            Reception?[] delivered = [.. (receptions ?? []).Select((one, receiver) => TryRestore(one, frame, (Receiver)receiver))];
            double dueMs = stored?.DueMs ?? (UsualFrameMs * frame);
            CapturedFate[] fates = stored?.Fates ?? [.. delivered.Select(_ => new CapturedFate(Fate.Going, dueMs, 0))];
            bool isTimed =
                fates.Length == delivered.Length && dueMs >= 0 && fates.All(fate => fate?.AtMs >= dueMs && double.IsFinite(fate.AtMs));
            if (delivered.Length < receivers || delivered.Contains(null) || !isTimed)
            {
                throw new InvalidInputException($"{_path}: frame {frame} of the capture is not valid");
            }

            Reception[] going =
            [
                .. delivered.OfType<Reception>().Take(receivers).Where((_, receiver) => fates[receiver].Fate == Fate.Going),
            ];
            yield return new CapturedArrival(frame, dueMs, fates[..receivers], going, stored!.IsTrial);
        }
    }

    private static Reception? TryRestore(CapturedReception? stored, int frame, Receiver receiver)
    {
        if (stored?.Llrs is not { } bytes || bytes.Length % sizeof(float) != 0 || (stored.Gains ?? bytes).Length != bytes.Length)
        {
            return null;
        }

        float[] llrs = FloatsOf(bytes);
        float[]? gains = stored.Gains is null ? null : FloatsOf(stored.Gains);
        return llrs.All(float.IsFinite) && (gains ?? []).All(gain => gain > 0) && (stored.Packets ?? []).All(packet => packet is not null)
            ? new Reception(new FrameKey(frame, receiver), llrs, gains, stored.Headers, Oracle: null, stored.Packets, stored.Missing)
            : null;
    }

    private static float[] FloatsOf(byte[] bytes) => [.. MemoryMarshal.Cast<byte, float>(bytes)];

    private static TRecord? TryUnpack<TRecord>(byte[]? bytes)
    {
        try
        {
            return bytes is null ? default : Wire.Unpack<TRecord>(bytes);
        }
        catch (MessagePackSerializationException)
        {
            return default;
        }
    }

    private static byte[]? TryRead(MessagePackStreamReader reader)
    {
        try
        {
            return reader.ReadAsync(CancellationToken.None).AsTask().GetAwaiter().GetResult()?.ToArray();
        }
        catch (Exception error)
            when (error is MessagePackSerializationException or OverflowException or InsufficientExecutionStackException)
        {
            return null;
        }
    }

    // Never ends by itself: a reader stops at the end mark, and a file without one is cut short.
    private IEnumerable<byte[]> ReadRecords()
    {
        using var reader = new MessagePackStreamReader(InputFile.Open(_path));
        for (int index = 0; ; index++)
        {
            byte[]? record = TryRead(reader);
            if (index == 0)
            {
                RequireKnownVersion(TryUnpack<CaptureVersion>(record));
            }

            if (record is null || TryUnpack<uint?>(TryRead(reader)) != Crc32.HashToUInt32(record))
            {
                throw new InvalidInputException(
                    $"{_path}: the capture is cut short or damaged {(index == 0 ? "in its header" : $"after {index - 1} whole frames")}"
                );
            }

            yield return record;
        }
    }

    private void RequireKnownVersion(CaptureVersion? version)
    {
        if (version is null || version.Kind != CaptureVersion.Current.Kind)
        {
            throw new InvalidInputException($"{_path}: not a jscd capture, or one whose header is cut short");
        }

        int newest = CaptureVersion.Current.Format;
        if (version.Format < 1 || version.Format > newest)
        {
            throw new InvalidInputException($"{_path}: the capture has format {version.Format}, and this release reads 1 to {newest}");
        }
    }
}
