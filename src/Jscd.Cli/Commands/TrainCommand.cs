using System.CommandLine;
using Jscd.Core;
using Jscd.Imaging;
using Jscd.Jpeg2000.Modelling.Training;
using Jscd.Scenarios;
using Jscd.Scenarios.Input;

namespace Jscd.Cli.Commands;

/// <summary>Makes the file that is built in as src/Jscd.Jpeg2000/Modelling/model.weights.</summary>
internal sealed class TrainCommand : JscdCommand
{
    private const int MostScenes = 2000;

    private readonly Argument<string[]> _pictures = new("pictures")
    {
        Description = $"Each at least {Scene.Side} x {Scene.Side}",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _output;
    private readonly Option<string> _scenes;

    public TrainCommand()
        : base("train", "Train the weights of feedback.model, for a build to embed.", "astronaut.png coffee.png --out model.weights")
    {
        Arguments.Add(_pictures);
        _output = AddOption<string>("--out", "The file to write", "FILE");
        _output.Required = true;
        _scenes = AddOption<string>("--scenes", $"How many short clips to make of the pictures [default: {Trainer.UsualScenes}]", "N");
    }

    public override async Task ExecuteAsync(ParseResult parsed, Terminal terminal, CancellationToken stop)
    {
        int scenes = Read(parsed, _scenes, ValueKinds.Whole(1, MostScenes)) ?? Trainer.UsualScenes;
        Picture[] pictures = Array.ConvertAll(parsed.GetRequiredValue(_pictures), ReadLargeEnough);
        byte[] weights = [];
        await terminal.WithProgressAsync("Training", report =>
            Task.Run(() => weights = Trainer.Train(pictures, scenes, report, stop), stop)
        );
        string output = parsed.GetRequiredValue(_output);
        OutputFile.Write(output, weights);
        await terminal.Out.WriteLineAsync($"{output}: {weights.Length / sizeof(float)} weights");
    }

    private static Picture ReadLargeEnough(string path) =>
        InputFrames.Read(path) is { Width: >= Scene.Side, Height: >= Scene.Side, Format.IsSubsampled: false } picture
            ? picture
            : throw new InvalidInputException($"{path}: training needs a grey or RGB picture of at least {Scene.Side} x {Scene.Side}");
}
