namespace Jscd.Schemes;

/// <summary>The values of <c>source.headers</c>.</summary>
internal enum HeaderMode
{
    Protected,
    Ideal,
}

/// <summary>The values of <c>feedback.model</c>.</summary>
internal enum PictureModel
{
    None,
    Spatial,
    Temporal,
}

/// <summary>The values of <c>feedback.detector</c>.</summary>
internal enum Detector
{
    Real,
    Ideal,
}
