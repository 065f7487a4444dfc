using Jscd.Jpeg2000;
using Jscd.Schemes.Convolutional;

namespace Jscd.Schemes.Chase;

/// <summary>The scenario keys of the Chase scheme, which hocon/reference.conf explains.</summary>
internal sealed record ChaseSettings
{
    public required Jpeg2000Options Source { get; init; }

    public required ConvolutionalSettings Link { get; init; }

    public required ChaseRule Rule { get; init; }
}
