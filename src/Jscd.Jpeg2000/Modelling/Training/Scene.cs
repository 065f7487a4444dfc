using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Memory;

namespace Jscd.Jpeg2000.Modelling.Training;

/// <summary>A made-up clip: parts of still pictures that move over each other, bend and flicker, with noise.</summary>
/// <remarks>The model is trained on these alone, so that no clip which it is measured on has had any part in it.</remarks>
internal sealed class Scene : IDisposable
{
    public const int Side = 160;

    private readonly PlaneLender _lender = new();
    private readonly Layer[] _layers;
    private readonly float _noise;
    private readonly float _flicker;
    private SplitMix _random;

    public Scene(IReadOnlyList<Picture> pictures, ulong seed)
    {
        _random = new SplitMix(seed);
        float speed = 10 * Skewed();
        _noise = 4 * Skewed();
        _flicker = 0.04f * Skewed();
        float zoom = 1 + (2 * Skewed());
        _layers = new Layer[1 + _random.Below(4)];
        for (int layer = 0; layer < _layers.Length; layer++)
        {
            // A third of the cameras are fixed.
            float own = layer == 0 ? (_random.Below(3) == 0 ? 0 : speed) : speed + (8 * Skewed());
            _layers[layer] = NewLayer(pictures[_random.Below(pictures.Count)], zoom, own, isBackground: layer == 0);
        }
    }

    /// <summary>The frame at a time, which should be within a frame or two of 0.</summary>
    public Picture Frame(float time)
    {
        FloatPlane frame = _lender.Zeros(Side, Side);
        FloatPlane moved = _lender.ZerosLike(frame);
        foreach (Layer layer in _layers)
        {
            MotionField field = new MotionField(Side, Side).Add(layer.Place).Add(layer.Speed, time).Add(layer.Thrust, time * time);
            layer.Texture.Warp(field.Add(Wobble(layer.Jitter, 3 + _random.Below(2))), moved);
            Paint(layer, time, moved, frame);
        }

        float gain = 1 + (_flicker * Centred());
        ushort[] samples = new ushort[Side * Side];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = (ushort)Math.Clamp((gain * frame.Array[i]) + (_noise * (Centred() + Centred())) + 0.5f, 0, 255);
        }

        return new Picture(new PictureFormat(Side, Side, 1, 8), [samples]);
    }

    public void Dispose() => _lender.Dispose();

    private static void Paint(Layer layer, float time, FloatPlane moved, FloatPlane frame)
    {
        int centre = (layer.Speed.X.Length / 2) + (layer.Speed.Columns / 2);
        float centreX = layer.Outline.X - (time * layer.Speed.X[centre] * layer.Zoom);
        float centreY = layer.Outline.Y - (time * layer.Speed.Y[centre] * layer.Zoom);
        for (int i = 0; i < Side * Side; i++)
        {
            float x = ((i % Side) - centreX) / layer.Outline.Width;
            float y = ((i / Side) - centreY) / layer.Outline.Height;
            float cover = Math.Clamp(8 * (1 - (x * x) - (y * y)), 0, 1);
            frame.Array[i] = MotionField.Mix(frame.Array[i], moved.Array[i], cover);
        }
    }

    private float Share() => (float)_random.NextShare();

    private float Centred() => (2 * Share()) - 1;

    // From 0 to 1, and mostly small.
    private float Skewed() => Share() * Share();

    private Layer NewLayer(Picture picture, float zoom, float speed, bool isBackground)
    {
        var place = new MotionField(Side, Side);
        for (int cell = 0; cell < place.X.Length; cell++)
        {
            place.X[cell] = ((1 / zoom) - 1) * ((8 * (cell % place.Columns)) + 4 - (Side / 2));
            place.Y[cell] = ((1 / zoom) - 1) * ((8 * (cell / place.Columns)) + 4 - (Side / 2));
        }

        speed /= zoom;
        MotionField velocity = Wobble(speed, 9).Add(Wobble(speed * Skewed(), 6)).Add(Wobble(speed * Skewed() / 2, 4));
        MotionField thrust = Wobble(speed * Skewed(), 9).Add(Wobble(speed * Skewed() / 2, 5));
        (float, float, float, float) outline = isBackground
            ? (0, 0, 1e6f, 1e6f)
            : (Side * Share(), Side * Share(), 10 + (50 * Share()), 10 + (50 * Share()));
        return new Layer(Texture(picture), place, velocity, thrust, Math.Min(1, speed) * 0.6f * Skewed(), zoom, outline);
    }

    // A smooth random field, which changes over cells of some size.
    private MotionField Wobble(float size, int cellLog2)
    {
        var field = new MotionField(Side, Side, cellLog2);
        for (int cell = 0; cell < field.X.Length; cell++)
        {
            field.X[cell] = size * Centred();
            field.Y[cell] = size * Centred();
        }

        return field.Resampled(MotionField.FinestCellLog2);
    }

    // A square of one channel, perhaps at half size, turned, dimmed or blurred.
    private Warper Texture(Picture picture)
    {
        int step = Math.Min(1 + _random.Below(2), Math.Min(picture.Width, picture.Height) / Side);
        int left = _random.Below(picture.Width - (step * Side) + 1);
        int top = _random.Below(picture.Height - (step * Side) + 1);
        ReadOnlySpan<ushort> samples = picture.GetPlane(_random.Below(picture.Channels));
        bool isTurned = _random.Below(2) == 0;
        float gain = (1 - (0.9f * Skewed())) * 255 / picture.Format.MaxValue / (step * step);
        FloatPlane plane = _lender.Zeros(Side, Side);
        for (int y = 0; y < step * Side; y++)
        {
            for (int x = 0; x < step * Side; x++)
            {
                int place = isTurned ? (x / step * Side) + (y / step) : (y / step * Side) + (x / step);
                plane.Array[place] += gain * samples[((top + y) * picture.Width) + left + x];
            }
        }

        if (_random.Below(4) == 0)
        {
            plane.Blur();
        }

        return new Warper(plane, 1, 1, _lender);
    }

    private sealed record Layer(
        Warper Texture,
        MotionField Place,
        MotionField Speed,
        MotionField Thrust,
        float Jitter,
        float Zoom,
        (float X, float Y, float Width, float Height) Outline
    );
}
