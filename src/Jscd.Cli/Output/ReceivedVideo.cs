using Jscd.Imaging;
using Jscd.Imaging.Video;
using Serilog;

namespace Jscd.Cli.Output;

/// <summary>Writes a stream as Y4M, which has one rate and one size from its start. A stream need tell neither, and may change both.</summary>
internal sealed class ReceivedVideo : IDisposable
{
    // While the rate is not known.
    private const int MostWaiting = 2;

    private readonly VideoOutput _output;
    private readonly Queue<Picture> _waiting = [];
    private FrameRate? _rate;
    private PictureFormat? _format;
    private bool _hasWarned;

    /// <param name="path">A file, or - for standard output.</param>
    /// <param name="rate">Replaces the stream's own.</param>
    /// <param name="terminal">Has standard output.</param>
    /// <param name="end">Is called if the reader goes away.</param>
    public ReceivedVideo(string path, FrameRate? rate, Terminal terminal, Action end)
    {
        _rate = rate;
        _output = new VideoOutput(path, source: null, () => _rate, terminal, end);
    }

    public IOException? Fault => _output.Fault;

    /// <param name="picture">The next.</param>
    /// <param name="intervalMs">0 if it is not known.</param>
    public void Add(Picture picture, double intervalMs)
    {
        _waiting.Enqueue(picture);
        _rate ??= intervalMs > 0 ? RateOf(intervalMs) : null;
        if (_rate is not null || _format is not null || _waiting.Count > MostWaiting)
        {
            Flush();
        }
    }

    public void Finish()
    {
        Flush();
        _output.Finish();
    }

    public void Dispose() => _output.Dispose();

    // A sender may round each timestamp, which makes an interval a tick too long or too short.
    private static FrameRate RateOf(double intervalMs)
    {
        const double TickMs = 1.0 / Rtp.RtpHeader.TicksPerMs;
        double whole = Math.Max(1, Math.Round(1000 / intervalMs));
        double[] usual = [whole, whole * 1000 / 1001];
        return FrameRate.Of(
            usual
                .Where(rate => Math.Abs((1000 / rate) - intervalMs) < 1.1 * TickMs)
                .DefaultIfEmpty(Math.Max(1e-3, 1000 / intervalMs))
                .First()
        );
    }

    // Each sample takes the nearest of its plane, and a plane that is missing is grey.
    private static Picture Stretched(Picture picture, PictureFormat format)
    {
        if (picture.Channels == 3 && format.Channels == 3 && picture.Format.IsYCbCr != format.IsYCbCr)
        {
            Chroma chroma = format.IsYCbCr ? Chroma.YCbCr444 : Chroma.None;
            picture = Bt601.Convert(
                picture,
                new PictureFormat(picture.Width, picture.Height, 3, picture.BitDepth, chroma, format.IsFullRange)
            );
        }

        picture = format.IsYCbCr ? picture : picture.WithThreeChannels();
        ushort[][] planes = format.NewPlanes();
        foreach ((int channel, ushort[] plane) in planes.Index())
        {
            if (channel >= picture.Channels)
            {
                Array.Fill(plane, (ushort)format.MidValue);
                continue;
            }

            (PictureFormat from, PictureFormat to) = (picture.Format.PlaneFormat(channel), format.PlaneFormat(channel));
            ReadOnlySpan<ushort> samples = picture.GetPlane(channel);
            for (int at = 0; at < plane.Length; at++)
            {
                long source =
                    ((long)(at / to.Width) * from.Height / to.Height * from.Width) + ((long)(at % to.Width) * from.Width / to.Width);
                plane[at] = (ushort)((long)samples[(int)source] * to.MaxValue / from.MaxValue);
            }
        }

        return new Picture(format, planes);
    }

    private void Flush()
    {
        while (_waiting.TryDequeue(out Picture? picture))
        {
            _format ??= picture.Format;
            if (!_hasWarned && !picture.Format.HasPlanesOf(_format))
            {
                _hasWarned = true;
                Log.Warning(
                    "the stream changed to {New:l}; the video stays {Old:l}, and is stretched to fit",
                    $"{picture.Format}",
                    $"{_format}"
                );
            }

            _output.Add(picture.As(_format) ?? Stretched(picture, _format));
        }
    }
}
