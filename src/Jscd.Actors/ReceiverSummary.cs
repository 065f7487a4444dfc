using System.Text.Json.Serialization;

namespace Jscd.Actors;

/// <summary>One receiver's results over all frames.</summary>
public sealed class ReceiverSummary
{
    /// <summary>The mean of the frames' PSNR.</summary>
    public double? PsnrDb { get; internal init; }

    /// <summary>Half the width of that mean's 95% interval. It needs two frames.</summary>
    [JsonPropertyName("psnr_ci95_db")]
    public double? PsnrCi95Db { get; internal init; }

    /// <summary>The PSNR of the mean squared error over all frames. Unlike the mean, it shows a few bad ones.</summary>
    public double? PooledPsnrDb { get; internal init; }

    /// <summary>The fifth percentile of the frames' PSNR.</summary>
    [JsonPropertyName("psnr_p5_db")]
    public double? PsnrP5Db { get; internal init; }

    /// <summary>Frames that equal their original. The mean and the percentile take each as 100 dB.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int ExactFrames { get; internal init; }

    /// <summary>The mean of the frames' SSIM.</summary>
    public double? Ssim { get; internal init; }

    /// <summary>The share of pass data bits that are wrong after channel decoding.</summary>
    public double? Ber { get; internal init; }

    /// <summary>The two ends of that rate's 95% interval. With no errors, the second is an upper bound.</summary>
    [JsonPropertyName("ber_ci95")]
    public IReadOnlyList<double>? BerCi95 { get; internal init; }

    /// <summary>The share of data codewords that carry a wrong bit.</summary>
    public double? Wer { get; internal init; }

    /// <summary>The two ends of that rate's 95% interval.</summary>
    [JsonPropertyName("wer_ci95")]
    public IReadOnlyList<double>? WerCi95 { get; internal init; }

    /// <summary>Mean iterations of a data codeword. NaN, which is null in JSON, if none was decoded.</summary>
    public double Iterations { get; internal init; }

    /// <summary>Frames that arrived with no wrong bit.</summary>
    public int? IntactFrames { get; internal init; }

    /// <summary>Frames that missed their deadline at this receiver.</summary>
    public int LateFrames { get; internal init; }

    /// <summary>Other frames that it did not show.</summary>
    public int DroppedFrames { get; internal init; }

    /// <summary>From when a frame was due until it was shown, on the run's clock. If none was, the figures are NaN.</summary>
    public LatencySummary LatencyMs { get; internal init; } = new();

    /// <summary>Mean wall time that the two decoders worked on a frame that was shown. NaN if none was.</summary>
    public double DecodeMs { get; internal init; }

    /// <summary>Data codewords that never met their checks, in all, with those of frames that were lost.</summary>
    public long FailedWords { get; internal init; }

    /// <summary>Coding passes that were left out of the pictures, in all.</summary>
    public long DiscardedPasses { get; internal init; }

    /// <summary>The symbols that were sent again for this receiver, over those that were first sent.</summary>
    public double Retransmitted { get; internal init; }

    /// <summary>The mean number of requests that it made for a frame that was sent.</summary>
    public double Retransmissions { get; internal init; }

    /// <summary>The mean over the frames of each figure that only this scheme has, by its JSON name. Null if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Details { get; internal init; }
}

/// <summary>What feedback gained, paired frame by frame on the same noise.</summary>
public sealed class GainSummary
{
    /// <summary>The mean difference in PSNR. NaN, which is null in JSON, if just one receiver had some frame exactly.</summary>
    public double PsnrDb { get; internal init; }

    /// <summary>Half the width of its 95% interval. It needs two frames.</summary>
    [JsonPropertyName("psnr_ci95_db")]
    public double? PsnrCi95Db { get; internal init; }

    /// <summary>The difference in pooled PSNR. NaN if just one receiver had every frame exactly.</summary>
    public double PooledPsnrDb { get; internal init; }
}
