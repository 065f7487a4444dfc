using System.Text.Json;
using System.Text.Json.Serialization;

namespace Jscd.Actors;

/// <summary>The result of a run, as in summary.json. A figure that the run could not measure is null.</summary>
public sealed class RunSummary
{
    internal static readonly JsonSerializerOptions JsonOptions = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new NotANumberAsNull() },
    };

    internal RunSummary() { }

    /// <summary>The version of the JSON layout.</summary>
    public int Format { get; } = 1;

    /// <summary>What became of the frames, at the joint receiver.</summary>
    public FrameCounts Frames { get; internal init; } = new();

    /// <summary>Mean PSNR of the frames as encoded, which is what a perfect channel gives.</summary>
    public double? CleanPsnrDb { get; internal init; }

    /// <summary>Whether the input's own JPEG 2000 codestream was sent. Its clean picture is then the original, and scores 100 dB.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool InputSentAsIs { get; internal init; }

    /// <summary><c>protected</c>, or <c>ideal</c> if the headers went round the channel, as no real link's do.</summary>
    public string Headers { get; internal init; } = "";

    /// <summary>The receiver with feedback.</summary>
    public ReceiverSummary Joint { get; internal init; } = new();

    /// <summary>The baseline, or null with <c>compare = off</c>.</summary>
    public ReceiverSummary? Separate { get; internal init; }

    /// <summary>Joint less separate, or null without both.</summary>
    public GainSummary? Gain { get; internal init; }

    /// <summary>The joint receiver's loop.</summary>
    public FeedbackSummary Feedback { get; internal init; } = new();

    /// <summary>The channel, and what the frames cost on it.</summary>
    public ChannelSummary Channel { get; internal init; } = new();

    /// <summary>The joint receiver's packets. Null in a replay.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LinkSummary? Link { get; internal set; }

    /// <summary>The joint receiver's <see cref="ReceiverSummary.LatencyMs"/>.</summary>
    public LatencySummary LatencyMs => Joint.LatencyMs;

    /// <summary>Where that time went.</summary>
    public TimingSummary Timing { get; internal init; } = new();

    /// <summary>The speed of the whole run.</summary>
    public ThroughputSummary Throughput { get; internal init; } = new();

    /// <summary>Null unless other nodes did some of the work.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ClusterSummary? Cluster { get; internal set; }

    /// <summary>SHA-256 over the joint receiver's frames, in order.</summary>
    public string Digest { get; internal init; } = "";

    /// <summary>Null unless the frames came in real packets.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal Rtp.Receiving.InletCounts? Rtp { get; set; }

    internal string? LatencyDistribution { get; init; }

    /// <summary>The text of summary.json.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, JsonOptions);
}

/// <summary>Sent is always delivered + late + dropped.</summary>
public sealed class FrameCounts
{
    /// <summary>Frames that entered the graph.</summary>
    public int Sent { get; internal init; }

    /// <summary>Frames that were shown.</summary>
    public int Delivered { get; internal init; }

    /// <summary>Frames that missed their deadline.</summary>
    public int Late { get; internal init; }

    /// <summary>Frames whose headers were lost, or that a newer one displaced at the source.</summary>
    public int Dropped { get; internal init; }
}

/// <summary>The traffic between the two decoders.</summary>
public sealed class FeedbackSummary
{
    /// <summary>The frames that entered the loop.</summary>
    public int Frames { get; internal init; }

    /// <summary>Mean verdicts for one of those.</summary>
    public double Rounds { get; internal init; }

    /// <summary>Estimates and verdicts, in all.</summary>
    public long Messages { get; internal init; }

    /// <summary>Their size as MessagePack, in all.</summary>
    public long Bytes { get; internal init; }

    /// <summary>Damaged passes that were vouched for, in all. A pass counts once in each frame.</summary>
    public long? FalseAccepts { get; internal init; }

    /// <summary>Sendings that the feedback link lost, in all.</summary>
    public long LostMessages { get; internal init; }

    /// <summary>The times that the channel decoder stopped waiting for a verdict, in all.</summary>
    public long TimeOuts { get; internal init; }

    /// <summary><c>real</c> or <c>ideal</c>.</summary>
    public string Detector { get; internal init; } = "";

    /// <summary>True when the detector saw what was sent, so that the joint figures are a bound and not a receiver's.</summary>
    public bool IsBound { get; internal init; }
}

/// <summary>The channel's signal-to-noise ratio, and the cost of a frame.</summary>
public sealed class ChannelSummary
{
    /// <summary>At the code's own rate. A channel that loses packets has no noise, and gives NaN, which is null in JSON.</summary>
    [JsonPropertyName("ebn0_db")]
    public double EbN0Db { get; internal init; }

    /// <summary>For each channel symbol.</summary>
    [JsonPropertyName("esn0_db")]
    public double EsN0Db { get; internal init; }

    /// <summary>The mean share of packets that the channel is set to lose, if its model has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Loss { get; internal init; }

    /// <summary>Whether a schedule or a slider changed the channel. The figures above are then means over the frames.</summary>
    public bool Varies { get; internal init; }

    /// <summary>Information bits over coded bits, in a full codeword. Where codewords differ, it is the mean over whole frames.</summary>
    public double CodeRate { get; internal init; }

    /// <summary>Mean channel symbols that a frame is charged, with all overhead.</summary>
    public double? UsesPerFrame { get; internal init; }

    /// <summary>Mean size of a frame's codestream.</summary>
    public double? SourceBytesPerFrame { get; internal init; }

    /// <summary>Null where packets are sent with no noise, or the channel is a user's.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal string? Modulation { get; init; }

    /// <summary>The code that nr-auto chose, if it did.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal string? Code { get; init; }

    /// <summary>Its law and how long a gain lasts, in words.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal string? Fading { get; init; }
}

/// <summary>Percentiles, in milliseconds.</summary>
public sealed class LatencySummary
{
    internal static LatencySummary Unmeasured { get; } =
        new()
        {
            P50 = double.NaN,
            P95 = double.NaN,
            P99 = double.NaN,
            Max = double.NaN,
        };

    /// <summary>The median.</summary>
    public double P50 { get; internal init; }

    /// <summary>The 95th percentile.</summary>
    public double P95 { get; internal init; }

    /// <summary>The 99th percentile.</summary>
    public double P99 { get; internal init; }

    /// <summary>The slowest frame.</summary>
    public double Max { get; internal init; }
}

/// <summary>Rates over the wall time, which includes the baseline and the meter.</summary>
public sealed class ThroughputSummary
{
    /// <summary>Frames that the joint receiver showed, a second.</summary>
    public double Fps { get; internal init; }

    /// <summary>All frames a second, whatever became of them.</summary>
    public double SentFps { get; internal init; }

    /// <summary>Millions of codestream bits a second, in the frames that were shown.</summary>
    public double? MbitS { get; internal init; }

    /// <summary>Seconds from the first frame in to the last result out.</summary>
    public double WallS { get; internal init; }
}
