using MessagePack;

namespace Jscd.Clusters.Messages;

/// <summary>
/// Names this library's generated formatters. The default name is taken by those of Jscd.Schemes, whose internals it sees.
/// </summary>
[GeneratedMessagePackResolver]
internal sealed partial class ProtocolResolver;
