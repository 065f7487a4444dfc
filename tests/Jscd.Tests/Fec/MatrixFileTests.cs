using Jscd.Core;
using Jscd.Fec.Ldpc;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Tests.Support;

namespace Jscd.Tests.Fec;

public class MatrixFileTests
{
    private const string Hamming = "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n1\n2\n1 2\n3\n1 3\n2 3\n1 2 3\n1 3 5 7\n2 3 6 7\n4 5 6 7\n";
    private const string QuasiCyclic = "3 2 3\n0 -1 1\n2 0 -1\n";

    [SkippableTheory]
    [InlineData("10GBPS-ETHERNET_1723_2048.alist", 2048, 1723)]
    [InlineData("MACKAY_504_1008.alist", 1008, 504)]
    [InlineData("WIFI_540_648.alist", 648, 540)]
    [InlineData("WIMAX_288_576.alist", 576, 288)]
    [InlineData("REGULAR_3072_4096.alist", 4096, 3072)]
    [InlineData("AR4JA_4096_8192.qc", 8192, 4096)]
    public void Real_files_give_their_published_sizes_and_a_working_encoder(string name, int sent, int information)
    {
        var code = CodeCatalog.Get(Needs.Shared($"codes/{name}"));
        Assert.Equal((sent, information), (code.SentBits, code.InformationBits));
        Assert.True(code.Matrix.IsSatisfiedBy(LdpcCodeTests.RandomCodeword(code, new Random(1))));
    }

    [Theory]
    [InlineData(Hamming)]
    [InlineData(
        "# Hamming\n7\t3 # size\n\n3 4\n1 1 2 1\n2 2 3\n4 4 4\n1 0 0\n0 2 0\n2 1 0\n# half\n3 0 0\n3 1 0\n2 3 0\n3 2 1\n7 5 3 1\n2 3 6 7\n4 5 6 7"
    )]
    public void Comments_padding_wrapping_and_order_do_not_change_an_alist(string text) =>
        Assert.Equal(
            [
                [0, 2, 4, 6],
                [1, 2, 5, 6],
                [3, 4, 5, 6],
            ],
            AlistFormat.Read(new NumberLines(text, "h")).ToRows()
        );

    [Fact]
    public void A_qc_shift_joins_row_k_to_column_k_plus_s_and_punctured_columns_go_last()
    {
        Assert.Equal(
            [
                [0, 7],
                [1, 8],
                [2, 6],
                [2, 3],
                [0, 4],
                [1, 5],
            ],
            QuasiCyclicFormat.Read(new NumberLines(QuasiCyclic, "h")).ToRows()
        );
        var punctured = QuasiCyclicFormat.Read(new NumberLines($"{QuasiCyclic}0 1 1", "h"));
        Assert.Equal(3, punctured.PuncturedBits);
        Assert.Equal([4, 6], punctured.ToRows()[0]);
    }

    [Theory]
    [InlineData(Hamming, "4 5 6 7\n", "", "h:13: the file ends here, before the entries of row 3")]
    [InlineData(Hamming, "4 5 6 7\n", "4 5", "h:14: row 3 has weight 4, but lists 2")]
    [InlineData(Hamming, "2 3 6 7", "2 4 6 7", "h:13: row 2 lists column 4, but that column, on line 8, does not")]
    [InlineData(Hamming, "\n1 2\n", "\n2 2\n", "h:7: column 3 lists an entry twice")]
    [InlineData(Hamming, "\n1 2\n", "\n1 4\n", "h:7: the entries of column 3 must be whole numbers from 0 to 3, not '4'")]
    [InlineData(Hamming, "4 4 4", "4 4 3", "h:4: the row weights do not add up to 12")]
    [InlineData(Hamming, "2 2 3\n4", "2 2\n4", "h:3: the column weights must be 7 numbers, not 6")]
    [InlineData(Hamming, "7 3", "7 three", "h:1: the numbers of columns and rows must be")]
    [InlineData(Hamming, "7 3", "99999999 3", "h:1:")]
    [InlineData(Hamming, "4 5 6 7\n", "4 5 6 7\n1", "h:15: there is more")]
    [InlineData(QuasiCyclic, "2 0 -1\n", "", "h:2: the file ends here, before the shifts of row 2")]
    [InlineData(QuasiCyclic, "2 0 -1", "2 0", "h:3: the shifts of row 2 must be 3 numbers, not 2")]
    [InlineData(QuasiCyclic, "2 0 -1", "2 0 -2", "h:3:")]
    [InlineData(QuasiCyclic, "2 0 -1", "2 0 -1\n1 2 1", "h:4: the marks")]
    [InlineData(QuasiCyclic, "2 0 -1", "2 0 -1\n0 0 0", "h:4: the checks do not determine the punctured bits")]
    [InlineData(QuasiCyclic, "3 2 3", "3 2 60000", "h:1: a code may have at most")]
    [InlineData("1 1 2\n0", "0", "1", "no information bits")]
    public void A_truncated_or_inconsistent_file_is_refused_with_its_line(string text, string from, string to, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => CodeCatalog.Parse(text.Replace(from, to), "h")).Message);

    [Theory]
    [InlineData(Hamming)]
    [InlineData(QuasiCyclic)]
    public Task Damaged_text_gives_a_code_or_our_own_error_with_a_line(string clean) =>
        Damage.Text(clean, text => CodeCatalog.Parse(text, "h"), @"^h:\d+: ");

    [Theory]
    [InlineData("regular-4096", 4096, 3072, 3)]
    [InlineData("regular-3648", 3648, 3135, 3)]
    [InlineData("regular-1000-500-w5-s9", 1000, 500, 5)]
    public void A_generated_code_is_regular_and_has_no_4_cycle(string name, int bits, int information, int weight)
    {
        var code = CodeCatalog.Get(name);
        var rows = code.Matrix.ToRows();
        var columns = rows.SelectMany((row, check) => row.Select(bit => (bit, check)))
            .GroupBy(edge => edge.bit, edge => edge.check)
            .ToArray();
        Assert.Equal((bits, information), (columns.Length, code.InformationBits));
        Assert.All(columns, column => Assert.Equal(weight, column.Count()));
        Assert.All(rows, row => Assert.Equal((double)bits * weight / rows.Length, row.Length, 0.999));
        Assert.Distinct(from column in columns from one in column from other in column where one < other select (one, other));
    }

    [Fact]
    public void The_seed_picks_the_code_and_a_code_that_cannot_exist_is_refused()
    {
        static ParityCheckMatrix Build(ulong seed) => RegularCode.Build(200, 100, 3, seed);
        Assert.Equal(Build(1).EdgeBits, Build(1).EdgeBits);
        Assert.NotEqual(Build(1).EdgeBits, Build(2).EdgeBits);
        Assert.All(["regular-100-90", "regular-100-74", "regular-100-100", "regular-999999-5"], (string name) =>
            Assert.Throws<InvalidInputException>(() => CodeCatalog.Get(name))
        );
    }
}
