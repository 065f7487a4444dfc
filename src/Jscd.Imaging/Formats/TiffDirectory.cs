namespace Jscd.Imaging.Formats;

/// <summary>Looks over a TIFF's first directory before LibTiff does, since that allocates whatever a tag's count asks for.</summary>
internal static class TiffDirectory
{
    /// <summary>Whether the directory lies inside the file, and no tag claims more values than the file has bytes.</summary>
    public static bool IsPlausible(byte[] file)
    {
        // BigTIFF has the same fields, only wider.
        bool isBig = NumberAt(file, 2, 2) == 43;
        (int wide, int countBytes) = isBig ? (8, 8) : (4, 2);
        long? start = NumberAt(file, wide, wide);
        if (start is null || NumberAt(file, start.Value, countBytes) is not { } tags)
        {
            return false;
        }

        // An entry is a tag and a type of two bytes each, a count, and a value.
        for (long tag = 0; tag < tags; tag++)
        {
            if (NumberAt(file, start.Value + countBytes + (tag * (4 + (2 * wide))) + 4, wide) is null)
            {
                return false;
            }
        }

        return true;
    }

    // Null if it lies outside the file, or is larger than the file.
    private static long? NumberAt(byte[] file, long offset, int bytes)
    {
        if (offset + bytes > file.Length)
        {
            return null;
        }

        IEnumerable<byte> digits = new ArraySegment<byte>(file, (int)offset, bytes);
        ulong number = (file[0] == 'I' ? digits.Reverse() : digits).Aggregate(0UL, (high, low) => (high << 8) | low);
        return number <= (ulong)file.Length ? (long)number : null;
    }
}
