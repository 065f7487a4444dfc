using System.IO.Hashing;
using System.Runtime.InteropServices;
using Jscd.Actors.Timing;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Scenarios;
using Jscd.Schemes.Messages;

namespace Jscd.Actors.Captures;

/// <summary>Saves what the channel delivers. Nothing of the original goes in: not its name, and not the ideal detector's oracle.</summary>
internal sealed class CaptureWriter : IDisposable
{
    private readonly OutputFile _file;

    public CaptureWriter(string path, RunSetup setup, PictureFormat format)
    {
        _file = new OutputFile(path);
        Write(
            new CaptureHeader(
                CaptureVersion.Current.Kind!,
                CaptureVersion.Current.Format,
                Keys.All.Where(key => key.Scope != KeyScope.Process)
                    .Except([Keys.InputPath, Keys.Vary])
                    .ToDictionary(key => key.Name, key => setup.Scenario[key.Name]),
                format.Width,
                format.Height,
                format.Channels,
                format.BitDepth,
                CapturedCode.Of(setup.Files.Code),
                setup.Files.Texts,
                format.Chroma,
                format.IsFullRange
            )
        );
    }

    public void Add(Ticket ticket, Reception[] receptions)
    {
        static CapturedReception Stored(Reception? reception) =>
            new(
                BytesOf(reception?.Llrs),
                reception?.Gains is { } gains ? BytesOf(gains) : null,
                reception?.IdealHeaders,
                reception?.Packets,
                reception?.Missing
            );
        Write(
            new CapturedFrame(
                Array.ConvertAll(ticket.Journeys, journey =>
                    Stored(Array.Find(receptions, reception => reception.Key.Receiver == journey.Receiver))
                ),
                ticket.Journeys[0].DueMs,
                Array.ConvertAll(ticket.Journeys, journey => new CapturedFate(
                    journey.Fate,
                    journey.AtMs,
                    journey.Link.TooLate,
                    journey.Link.MetEsN0Db
                )),
                ticket.IsTrial
            )
        );
    }

    public void Finish()
    {
        Write(new CapturedFrame([]));
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private static byte[] BytesOf(ReadOnlySpan<float> values) => [.. MemoryMarshal.AsBytes(values)];

    private void Write<TRecord>(TRecord record)
    {
        byte[] bytes = Wire.Pack(record);
        _file.Stream.Write([.. bytes, .. Wire.Pack(Crc32.HashToUInt32(bytes))]);
    }
}
