using Jscd.Actors.Measurement;

namespace Jscd.Actors.Stages;

internal sealed class MeterActor(Meter meter) : StageActor<Delivery, MeasuredFrame>
{
    protected override int FrameOf(Delivery request) => request.Decoded[0].Key.Frame;

    protected override MeasuredFrame Handle(Delivery request) => meter.Measure(request);
}
