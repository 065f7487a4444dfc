using System.Numerics.Tensors;
using Jscd.Imaging;
using Jscd.Jpeg;
using Jscd.Jpeg.Codes;
using Jscd.Jpeg.Scan;
using Jscd.Jpeg.Trellis;
using Jscd.Schemes.Convolutional;
using Jscd.Schemes.Messages;

namespace Jscd.Schemes.Vlc;

/// <summary>The outer decoder of Xiang et al., figure 4. It returns extrinsic values, and shows its hard decisions.</summary>
internal sealed class VlcSourceDecoder(ScanCodes codes) : ISourceDecoder
{
    private const int OnlySegment = 0;

    private CodedScan? _scan;
    private AppDecoder? _appDecoder;
    private byte[]? _unweighedLevels;
    private float[] _llrs = [];
    private float[] _extrinsic = [];
    private byte[] _judgedData = [];

    public long WorkBits { get; private set; }

    public long SearchedBits { get; private set; }

    public void Absorb(EstimateBody estimate)
    {
        var changes = (SoftEstimate)estimate;
        if (changes.Opening is { } opening)
        {
            Open(opening);
        }

        _unweighedLevels = changes.Segments is [SoftSegment segment] ? segment.Levels : _unweighedLevels;
    }

    /// <summary>Ends the loop once an iteration has changed no decision.</summary>
    public VerdictBody Judge()
    {
        byte[] data = Decide()!.Data;
        bool isSettled = data.AsSpan().SequenceEqual(_judgedData);
        _judgedData = data;
        return isSettled ? new SoftVerdict([], [OnlySegment]) : new SoftVerdict([SoftSegment.Of(OnlySegment, _extrinsic)], []);
    }

    public Rendering? Render()
    {
        if (Decide() is not { } scan)
        {
            return null;
        }

        WorkBits += 8L * scan.Data.Length;
        (Picture picture, int[] keptBlocks) = JpegDecoder.Decode(scan);
        return new Rendering(picture, IntervalStrips.Of(scan.Format.Layout, keptBlocks));
    }

    /// <summary>The frame's data by the latest estimate, or null if its headers were lost.</summary>
    public CodedScan? Decide()
    {
        if (_scan is not null && _unweighedLevels is { } levels)
        {
            WorkBits += levels.Length;
            SearchedBits += levels.Length;
            SoftValues.Restore(levels, _llrs);

            // Amplitude bits have no redundancy, so their extrinsic values stay 0. They gain from their neighbours in the inner code.
            _appDecoder?.Decode(_llrs, _scan.Intervals, _extrinsic);

            // The paper's L(S): the channel decoder's extrinsic values and this decoder's together.
            TensorPrimitives.Add(_llrs, _extrinsic, _llrs);
            byte[] data = new byte[_scan.Data.Length];
            SoftValues.Decide(SoftSegment.Of(OnlySegment, _llrs).Levels, data);
            (_scan, _unweighedLevels) = (_scan with { Data = data }, null);
        }

        return _scan;
    }

    private void Open(SoftOpening opening)
    {
        var headers = VlcHeaders.Parse(opening.Headers, opening.DataLength);
        _scan = headers.ScanOf(opening.Decisions ?? new byte[opening.DataLength], codes);
        if (opening.Decisions is null)
        {
            (_llrs, _extrinsic) = (new float[8 * opening.DataLength], new float[8 * opening.DataLength]);
            _appDecoder = headers.Counts is null
                ? null
                : new AppDecoder(ScanTrellis.Of(headers.Layout, _scan.Format.Codes, headers.Counts));
        }
    }
}
