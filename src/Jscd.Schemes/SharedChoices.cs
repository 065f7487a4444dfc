namespace Jscd.Schemes;

/// <summary>The values of <c>source.headers</c>.</summary>
internal enum HeaderMode
{
    Protected,
    Ideal,
}

/// <summary>The values of <c>feedback.detector</c>.</summary>
internal enum Detector
{
    Real,
    Ideal,
}
