using Jscd.Imaging;

namespace Jscd.Actors.Measurement;

/// <summary>Adds up one receiver's PSNR, in bounded memory.</summary>
internal sealed class PsnrTotals
{
    private const double StepsInDb = 1000;

    private readonly Series _psnrsDb = new();
    private readonly Series _damagesDb = new();
    private readonly Mean _meanDb = new();
    private readonly Mean _relativeError = new();
    private readonly Mean _cleanDb = new();

    // For each thousandth of a dB, the frames in it and the worst of them.
    private readonly SortedDictionary<int, (int Frames, double LeastDb)> _counts = [];
    private double _latestCleanDb;

    public double? MeanDb => _meanDb.Value;

    /// <summary>The PSNR of the mean squared error over all frames.</summary>
    public double? PooledDb => _relativeError.Value is { } error ? Math.Min(PictureQuality.MaxPsnrDb, -10 * Math.Log10(error)) : null;

    /// <summary>Frames that equal their original.</summary>
    public int ExactFrames { get; private set; }

    /// <param name="fidelity">Of the next frame.</param>
    /// <param name="cleanDb">What a perfect channel would give it. A frame that was not encoded is taken to be like the last that was.</param>
    public void Add(Fidelity fidelity, double? cleanDb)
    {
        double psnrDb = fidelity.PsnrDb;
        _latestCleanDb = cleanDb ?? _latestCleanDb;
        _psnrsDb.Add(psnrDb);
        _damagesDb.Add(_latestCleanDb - psnrDb);
        _meanDb.Add(psnrDb);
        _cleanDb.Add(cleanDb);
        _relativeError.Add(fidelity.IsExact ? 0 : Math.Pow(10, -psnrDb / 10));
        ExactFrames += fidelity.IsExact ? 1 : 0;
        int step = (int)(StepsInDb * psnrDb);
        (int frames, double leastDb) = _counts.GetValueOrDefault(step, (0, psnrDb));
        _counts[step] = (frames + 1, Math.Min(leastDb, psnrDb));
    }

    /// <summary>The least PSNR that at least this share of the frames do not pass.</summary>
    public double? PercentileDb(int percent)
    {
        long below = 0;
        foreach ((int frames, double leastDb) in _counts.Values)
        {
            below += frames;
            if (100 * below >= percent * _psnrsDb.Statistics.Count)
            {
                return leastDb;
            }
        }

        return null;
    }

    /// <summary>How far a frame can fall, given what mid-grey scores.</summary>
    public double FailureDb(double? blankDb) =>
        Math.Max(0, (_cleanDb.Value ?? _psnrsDb.Statistics.Maximum) - Math.Min(blankDb ?? double.MaxValue, _psnrsDb.Statistics.Minimum));

    public double? HalfWidthDb(FrameIntervals intervals, double? blankDb) =>
        intervals.HalfWidthDb(_psnrsDb, _damagesDb, FailureDb(blankDb), FailureDb(blankDb));
}
