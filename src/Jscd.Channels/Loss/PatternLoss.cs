using Jscd.Core;

namespace Jscd.Channels.Loss;

/// <summary>Loses the same packets of every group, from a list of their numbers such as Bahmani's <c>e_pattern.txt</c>.</summary>
internal sealed class PatternLoss : IPacketLoss
{
    private readonly string _path;
    private readonly int _firstNumber;
    private readonly Dictionary<int, int> _lineOfPacket = [];

    /// <param name="text">Whole numbers, in any order and on any lines.</param>
    /// <param name="path">For messages.</param>
    /// <param name="firstNumber">What the file calls the first packet.</param>
    public PatternLoss(string text, string path, int firstNumber)
    {
        (_path, _firstNumber) = (path, firstNumber);
        var lines = NumberLines.OfList(text, path);
        while (!lines.IsAtEnd)
        {
            foreach (int number in lines.Take("the lost packets", firstNumber, int.MaxValue))
            {
                // A list of ones and zeros, with an entry for each packet, would otherwise pass for packets 0 and 1.
                if (!_lineOfPacket.TryAdd(number - firstNumber, lines.Line))
                {
                    throw lines.Error($"packet {number} is listed twice; the file holds the numbers of the lost packets");
                }
            }
        }
    }

    public void Draw(ref SplitMix random, Span<bool> isLost, int groupLength)
    {
        RequireRoom(groupLength);
        for (int packet = 0; packet < isLost.Length; packet++)
        {
            isLost[packet] = _lineOfPacket.ContainsKey(packet % groupLength);
        }
    }

    public double[] CountDistribution(int groupLength)
    {
        RequireRoom(groupLength);
        return IPacketLoss.Certain(_lineOfPacket.Count, groupLength);
    }

    private void RequireRoom(int groupLength)
    {
        foreach ((int packet, int line) in _lineOfPacket.Where(entry => entry.Key >= groupLength))
        {
            throw new InvalidInputException(
                $"{_path}:{line}: there is no packet {packet + _firstNumber}; "
                    + $"channel.pattern-first numbers them from {_firstNumber} to {_firstNumber + groupLength - 1}"
            );
        }
    }
}
