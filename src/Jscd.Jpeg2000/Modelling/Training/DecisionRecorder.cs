using System.Runtime.Intrinsics;
using Jscd.Jpeg2000.Coding;

namespace Jscd.Jpeg2000.Modelling.Training;

/// <summary>What an example holds after its inputs. Each is 0 where a coefficient had no such decision.</summary>
internal static class Label
{
    /// <summary>1 if the coefficient became significant or was refined by a 1, and otherwise -1.</summary>
    public const int One = 0;
    public const int Along = 1;
    public const int Across = 2;
    public const int Diagonal = 3;

    /// <summary>1 for a new coefficient that is positive, and -1 for a negative one.</summary>
    public const int Sign = 4;
    public const int SignsAlong = 5;
    public const int SignsAcross = 6;
    public const int Count = 7;
}

/// <summary>The decisions of one bit-plane, each with the neighbours that had become significant in that plane before it.</summary>
internal sealed class PlaneLabels(BlockShape shape, bool isTransposed)
{
    private readonly int _stride = (shape.Width + 7) & ~7;
    private readonly float[] _labels = new float[Label.Count * ((shape.Width + 7) & ~7) * shape.Height];
    private readonly int[] _signs = new int[(shape.Width + 2) * (shape.Height + 2)];

    /// <summary>Whether the pass in hand is to be learned from.</summary>
    public bool IsRecording { get; set; }

    public Vector256<float> At(int label, int x, int y) => Vector256.Create(_labels, (((label * shape.Height) + y) * _stride) + x);

    public void NoteBit(int coefficient, uint bit) => Set(Label.One, coefficient, (2 * (int)bit) - 1);

    public void NoteSignificance(int coefficient, uint bit)
    {
        (int here, int along, int across) = Around(coefficient);
        int Count(int step) => Math.Abs(_signs[here - step]) + Math.Abs(_signs[here + step]);
        NoteBit(coefficient, bit);
        Set(Label.Along, coefficient, Count(along));
        Set(Label.Across, coefficient, Count(across));
        Set(Label.Diagonal, coefficient, Count(along + across) + Count(along - across));
    }

    public void NoteSign(int coefficient, uint isNegative)
    {
        (int here, int along, int across) = Around(coefficient);
        Set(Label.Sign, coefficient, _signs[here] = 1 - (2 * (int)isNegative));
        Set(Label.SignsAlong, coefficient, _signs[here - along] + _signs[here + along]);
        Set(Label.SignsAcross, coefficient, _signs[here - across] + _signs[here + across]);
    }

    private (int X, int Y) PlaceOf(int coefficient) =>
        (coefficient / 4 % shape.Width, (4 * (coefficient / 4 / shape.Width)) + (coefficient % 4));

    private (int Here, int Along, int Across) Around(int coefficient)
    {
        (int x, int y) = PlaceOf(coefficient);
        return (((y + 1) * shape.Stride) + x + 1, isTransposed ? shape.Stride : 1, isTransposed ? 1 : shape.Stride);
    }

    private void Set(int label, int coefficient, int value)
    {
        (int x, int y) = PlaceOf(coefficient);
        _labels[(((label * shape.Height) + y) * _stride) + x] = IsRecording ? value : 0;
    }
}

/// <summary>Decodes a pass, and notes its decisions.</summary>
internal unsafe struct DecisionRecorder(DecisionReader<MqDecoder> reader, PlaneLabels labels) : IDecisionCoder
{
    private DecisionReader<MqDecoder> _reader = reader;

    public uint Significance(uint* context, nuint coefficient)
    {
        uint bit = _reader.Significance(context, coefficient);
        labels.NoteSignificance((int)coefficient, bit);
        return bit;
    }

    public uint Sign(uint* context, uint predicted, nuint coefficient)
    {
        uint isNegative = _reader.Sign(context, predicted, coefficient);
        labels.NoteSign((int)coefficient, isNegative);
        return isNegative;
    }

    public void Refinement(uint* context, nuint coefficient)
    {
        _reader.Refinement(context, coefficient);
        labels.NoteBit((int)coefficient, (_reader.Magnitudes[coefficient] / _reader.PlaneBit) & 1);
    }

    public readonly bool TrySkipZero(uint* context, nuint coefficient) => false;

    public readonly bool TrySkipRun(uint* contexts, nuint firstCoefficient) => false;

    // A run is up to four decisions of significance.
    public int Run(uint* contexts, nuint firstCoefficient)
    {
        int found = _reader.Run(contexts, firstCoefficient);
        for (int row = 0; row <= found && row < StripeColumn.Rows; row++)
        {
            labels.NoteBit((int)firstCoefficient + row, row == found ? 1u : 0u);
        }

        return found;
    }
}
