using Jscd.Core;
using Jscd.Fec.Ldpc.Codes;
using Jscd.Scenarios.Timing;
using Jscd.Schemes.Ulp.Parity;
using Jscd.Tests.Support;

namespace Jscd.Tests.Files;

/// <summary>Titles, units and empty columns change no table's result.</summary>
public class TableTests : Scratch
{
    [Theory]
    [InlineData("Drive test, north loop\n\ntime_s,ebn0_db,loss,\ns,dB,,\n0,5.5,0\n0.04,3.5,0.25\n")]
    [InlineData("Run 7;;\nLoss over time;;\nTime;Eb/N0;Loss\n[ms];[dB];[%]\n0;5,5;0\n40;3,5;25\n")]
    [InlineData("Time (s),Eb/N0 [dB],loss %\n0,5.5,0\n0.04,3.5,25\n")]
    [InlineData(",time_s,,ebn0_db,loss\n,0 s,,5.5 dB,0%\n,40ms,,3.5dB,25 %\n")]
    public void A_schedule_gives_the_result_of_the_clean_one(string text)
    {
        var schedule = new ChannelSchedule(text, "f");
        Assert.Equal((new Conditions(5.5, 0), new Conditions(3.5, 0.25)), (schedule.At(39.9), schedule.At(40)));
    }

    [Theory]
    [InlineData("time_s,loss\nms,\n0,0\n", "f:2: 'ms' is not the unit of time_s")]
    [InlineData("time,loss\n0,0\n", "f:2: the time '0' has no unit")]
    [InlineData("time_s,ebn0_db\n0,4 W\n", "f:2: ebn0_db must be")]
    public void A_unit_that_is_in_doubt_is_refused(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<InvalidInputException>(() => new ChannelSchedule(text, "f")).Message);

    [Theory]
    [InlineData("Parity for Lena\nbytes\n44,\n3,\n")]
    [InlineData("44 bytes; 3 bytes")]
    public void A_list_gives_the_result_of_the_clean_one(string text) => Assert.Equal([44, 3], ParityPattern.FromFile(text, "f", 255, 2));

    [Theory]
    [InlineData("column,parity\n9,8\n7,6\n", "one column or one row")]
    [InlineData("parity\nabout 9\n8\n7\n6\n5\n", "f:2:")]
    [InlineData("parity\n\uFF19\n8\n7\n6\n5\n", "f:2:")]
    public void No_number_is_added_to_a_list_or_taken_for_its_title(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => ParityPattern.FromFile(text, "f", 255, 4)).Message);

    [Fact]
    public void A_named_column_with_no_values_is_as_if_absent() =>
        Assert.Equal(new Conditions(3.5), new ChannelSchedule("time_s,speed,ebn0_db,loss\ns,km/h,dB,%\n0,,5.5,\n1,,3.5,\n", "f").At(1000));

    [SkippableFact]
    public void A_matrix_with_rows_and_columns_swapped_is_refused_unless_it_is_meant()
    {
        string[] lines =
        [
            .. File.ReadLines(Needs.Shared("codes/10GBPS-ETHERNET_1723_2048.alist")).Where(line => line.Trim() is [not '#', ..]),
        ];
        static string Turned(string line) => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Reverse());
        string swapped = string.Join('\n', [Turned(lines[0]), Turned(lines[1]), lines[3], lines[2], .. lines[2052..], .. lines[4..2052]]);
        Assert.Contains("seem swapped", Assert.Throws<InvalidInputException>(() => CodeCatalog.Parse(swapped, "f")).Message);
        Assert.Equal(384 - 325, CodeCatalog.Parse($"# overcomplete\n{swapped}", "f").InformationBits);
    }
}
