using Jscd.Jpeg2000.Codestream;
using Jscd.Jpeg2000.Coding;
using Jscd.Jpeg2000.Modelling;

namespace Jscd.Jpeg2000.Search;

/// <summary>A block before one of its passes, under one guess at the passes before. Every guess at the pass itself shares it.</summary>
internal sealed unsafe class PassStart
{
    private uint[] _magnitudes = [];

    public BlockShape Shape { get; private set; }

    public int Pass { get; private set; }

    /// <summary>Where the pass lies in the data.</summary>
    public Chunk Chunk { get; private set; }

    /// <summary>As <see cref="BlockShape"/> lays it out.</summary>
    public uint[] State { get; private set; } = [];

    /// <summary>The same before the first pass of this plane.</summary>
    public uint[] PlaneState { get; private set; } = [];

    /// <summary>Of this plane.</summary>
    public PlaneOdds Odds { get; private set; } = null!;

    /// <summary>The significance context of each neighbourhood.</summary>
    public byte[] Contexts { get; private set; } = [];

    public DecodedPasses Decoded => new(Pass, State, _magnitudes);

    /// <summary>The first pass of the plane that holds a pass.</summary>
    public static int FirstOfPlane(int pass) => pass == 0 ? 0 : pass - ((pass - 1) % 3);

    public void CopyFrom(DecodedPasses decoded, BlockShape shape, Chunk next)
    {
        Shape = shape;
        Pass = decoded.Count;
        Chunk = next;
        Contexts = CodingContexts.Significance(shape.Orientation);
        State = State.Length >= shape.StateLength ? State : new uint[shape.StateLength];
        _magnitudes = _magnitudes.Length >= shape.CoefficientCount ? _magnitudes : new uint[shape.CoefficientCount];
        decoded.State[..shape.StateLength].CopyTo(State);
        decoded.Magnitudes[..shape.CoefficientCount].CopyTo(_magnitudes);
    }

    /// <summary>Becomes what follows another's pass, if some bytes are a valid one.</summary>
    public bool TryFollow(PassStart before, ReadOnlySpan<byte> segment, int planes, Chunk next)
    {
        CopyFrom(before.Decoded, before.Shape, next);
        fixed (
            uint* state = State,
                magnitudes = _magnitudes
        )
        fixed (byte* bytes = segment)
        {
            var reader = new DecisionReader<MqDecoder>
            {
                Mq = new MqDecoder(bytes, segment.Length),
                Magnitudes = magnitudes,
                PlaneBit = 1u << CodingPass.PlaneOf(Pass, planes),
            };
            CodingPass.Run(Pass++, ref reader, Shape, state);
            return reader.Mq.EndsPredictably(segment);
        }
    }

    public void BeginPlane(PlaneOdds odds)
    {
        PlaneState = State;
        Odds = odds;
    }

    public void ContinuePlane(PassStart earlier)
    {
        PlaneState = earlier.PlaneState;
        Odds = earlier.Odds;
    }
}
