using Jscd.Jpeg2000.Codestream;

namespace Jscd.Jpeg2000.Coding;

/// <summary>
/// How one codeblock lies in memory. Its state is the MQ contexts, then the <see cref="StripeColumn"/> words with a
/// border of one word all round. Its coefficients are in scan order: four to a stripe column.
/// </summary>
internal readonly record struct BlockShape(int Width, int Height, Orientation Orientation)
{
    public int Stripes => (Height + StripeColumn.Rows - 1) / StripeColumn.Rows;

    public int Stride => Width + 2;

    /// <summary>With room to read a whole <see cref="RowSets"/> from any column.</summary>
    public int StateLength => MqStates.ContextCount + (Stride * (Stripes + 1)) + Math.Max(Stride, RowSets.Columns);

    public int CoefficientCount => Stripes * Width * StripeColumn.Rows;

    public int FirstColumn(int stripe) => MqStates.ContextCount + ((stripe + 1) * Stride) + 1;

    /// <summary>The rows that exist in a stripe. Only the last stripe can lack some.</summary>
    public uint RowsIn(int stripe) => StripeColumn.AllRows >> (3 * Math.Max(0, ((stripe + 1) * StripeColumn.Rows) - Height));

    public void Reset(Span<uint> state)
    {
        state[..StateLength].Clear();
        MqStates.Reset(state);
    }
}
