using System.Globalization;
using Jscd.Channels;

namespace Jscd.Schemes.Ldpc.Feedback;

/// <summary>The adaptive rule's weight by Eb/N0, written as <c>2.5:8, 2.6:6</c>.</summary>
internal sealed record WeightTable((double EbN0Db, double Weight)[] Entries)
{
    public const double MaxWeight = 100;

    /// <summary>Liu and Daut's Tables 2, 3 and 4.</summary>
    public static WeightTable OfPaper(ChannelSettings channel) =>
        new(
            channel switch
            {
                { Model: ChannelModel.Rayleigh, HasStateInformation: true } => [(6.55, 7), (6.60, 7), (6.65, 6), (6.70, 5), (6.75, 4)],
                { Model: ChannelModel.Rayleigh } => [(7.60, 7), (7.65, 7), (7.70, 6), (7.75, 5), (7.80, 4)],
                _ => [(2.50, 8), (2.55, 8), (2.60, 6), (2.65, 5), (2.70, 5)],
            }
        );

    /// <returns>Null unless all entries are pairs of numbers, with rising Eb/N0 and weights in range.</returns>
    public static WeightTable? TryParse(string text)
    {
        static double Number(string field) =>
            double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        (double EbN0Db, double Weight)[] entries =
        [
            .. text.Split(',').Select(entry => entry.Split(':') is [var db, var weight] ? (Number(db), Number(weight)) : (double.NaN, 0)),
        ];
        bool isValid =
            entries.All(entry => double.IsFinite(entry.EbN0Db) && entry.Weight is >= 0 and <= MaxWeight)
            && entries.Zip(entries.Skip(1)).All(pair => pair.First.EbN0Db < pair.Second.EbN0Db);
        return isValid ? new WeightTable(entries) : null;
    }

    /// <summary>Linear between entries, and level beyond the ends.</summary>
    public double At(double ebN0Db)
    {
        int above = Array.FindIndex(Entries, entry => entry.EbN0Db >= ebN0Db);
        if (above <= 0)
        {
            return Entries[above == 0 ? 0 : ^1].Weight;
        }

        ((double lowDb, double low), (double highDb, double high)) = (Entries[above - 1], Entries[above]);
        return double.Lerp(low, high, (ebN0Db - lowDb) / (highDb - lowDb));
    }

    public override string ToString() =>
        string.Join(", ", Entries.Select(entry => FormattableString.Invariant($"{Math.Round(entry.EbN0Db, 6)}:{entry.Weight}")));
}
