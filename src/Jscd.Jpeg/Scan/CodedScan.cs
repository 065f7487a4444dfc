using Jscd.Jpeg.Codes;

namespace Jscd.Jpeg.Scan;

internal enum ScanSyntax
{
    /// <summary>As in JPEG: each word is followed by its amplitude bits, and a full block has no end-of-block symbol.</summary>
    Standard,

    /// <summary>All the words, and then all the amplitude bits. Every block ends with its symbol.</summary>
    /// <remarks>Free bits between the words would take up a misread word's change of length, and so undo a code's free distance.</remarks>
    Partitioned,
}

/// <summary>All that it takes to read a scan's bits, besides where its intervals lie.</summary>
/// <param name="Layout">The order of the blocks.</param>
/// <param name="Steps">Each component's quantiser steps, in zigzag order.</param>
/// <param name="Codes">Each component's codes.</param>
/// <param name="Syntax">The order of the bits.</param>
internal sealed record ScanFormat(ScanLayout Layout, IReadOnlyList<float[]> Steps, IReadOnlyList<BlockCodes> Codes, ScanSyntax Syntax);

/// <summary>Entropy-coded data with no markers and no stuffing.</summary>
/// <param name="Format">How to read it.</param>
/// <param name="Data">The packed bits.</param>
/// <param name="Intervals">Where each restart interval's words lie. One that is lost is empty.</param>
/// <param name="Amplitudes">Where each one's amplitude bits lie in a partitioned scan. A standard scan has no such ranges.</param>
/// <param name="PaddingBits">The most bits that may follow an interval's last block.</param>
internal sealed record CodedScan(ScanFormat Format, byte[] Data, BitRange[] Intervals, BitRange[] Amplitudes, int PaddingBits = 0);
