using System.Text;
using Jscd.Actors.Measurement;
using Jscd.Schemes;

namespace Jscd.Cli.Reports;

/// <summary>Draws a frame's blocks where they lie, coloured by what became of them.</summary>
internal static class DamageMap
{
    public const string Key =
        "Green is whole. Grey had nothing to send, or its header was lost. Orange lost a part, and is darker the more it lost. "
        + "Purple used a damaged part that the check accepted.";

    public static Figure Draw(string receiver, ReceiverView view)
    {
        if (view.Blocks is not [_, ..] blocks)
        {
            return Figure.OfMarkup("", $"{receiver}: the frame was not shown");
        }

        int pitch = view.Shown.Width + (view.Shown.Width / 32);
        int width = (pitch * blocks.Max(block => block.Component)) + view.Shown.Width;
        double line = blocks.Max(block => block.Height) / 32.0;
        var svg = new StringBuilder(
            $"<svg role=\"img\" aria-label=\"Damaged blocks\" viewBox=\"0 0 {width} {view.Shown.Height}\" stroke=\"#fff\" stroke-width=\"{line}\">"
        );
        int damaged = 0;
        foreach ((int number, BlockOutcome block) in blocks.Index())
        {
            bool usedDamage = block.KeptPasses > view.SoundPasses?[number];
            int lost = block.Passes - block.KeptPasses;
            damaged += usedDamage || lost > 0 ? 1 : 0;
            string fill =
                usedDamage ? "#7b3294"
                : lost > 0 ? $"hsl(24,95%,{75 - (40 * lost / block.Passes)}%)"
                : block.Passes > 0 ? "#b5e0cb"
                : "#e9ecef";
            svg.Append(
                null,
                $"<rect x=\"{block.X + (block.Component * pitch)}\" y=\"{block.Y}\" width=\"{block.Width}\" height=\"{block.Height}\" fill=\"{fill}\"/>"
            );
        }

        return Figure.OfMarkup($"{svg}</svg>", $"{receiver}: {damaged} of {blocks.Count(block => block.Passes > 0)} blocks damaged");
    }
}
