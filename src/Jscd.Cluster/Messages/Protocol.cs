using System.Reflection;
using MessagePack;

namespace Jscd.Clusters.Messages;

/// <summary>The messages that Akka carries for us. Everything else travels inside chunks, on stream references.</summary>
internal static class Protocol
{
    /// <summary>Rises with any change to a message.</summary>
    public const int Number = 2;

    /// <summary>Releases may differ in their results, so nodes must agree in both.</summary>
    public static string Version { get; } =
        $"{typeof(Protocol).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0]}, protocol {Number}";

    public static string Mismatch(string node, string theirs, string ours) =>
        $"{node} runs jscd {theirs}, and this is {ours}; all nodes must have the same version";
}

/// <summary>
/// What a node says before it joins, and is answered with. Its layout must never change, so that any two versions can refuse each other.
/// </summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Hello([property: Key(0)] string Version, [property: Key(1)] bool IsMember);

/// <summary>A piece of a message, small enough for Akka's default frame size.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Piece([property: Key(0)] ReadOnlyMemory<byte> Bytes, [property: Key(1)] bool IsLast);

/// <summary>Says that pieces are arriving, and so that the sender of this is alive.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record Pulse;

[MessagePackObject(AllowPrivate = true)]
internal sealed record LoadQuery;

[MessagePackObject(AllowPrivate = true)]
internal sealed record TimeQuery;

[MessagePackObject(AllowPrivate = true)]
internal sealed record NodeTime([property: Key(0)] double MonotonicMs);

/// <summary>Totals since a node started.</summary>
[MessagePackObject(AllowPrivate = true)]
internal sealed record NodeLoad(
    [property: Key(0)] double CpuMs,
    [property: Key(1)] Dictionary<string, double> BusyMs,
    [property: Key(2)] long HeapBytes
)
{
    public static NodeLoad OfThisProcess(Dictionary<string, double> busyMs) =>
        new(Environment.CpuUsage.TotalTime.TotalMilliseconds, busyMs, GC.GetGCMemoryInfo().TotalCommittedBytes);
}
