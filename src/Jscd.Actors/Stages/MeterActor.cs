using Jscd.Actors.Measurement;

namespace Jscd.Actors.Stages;

internal sealed class MeterActor(Meter meter) : StageActor<Delivery, MeasuredFrame>
{
    protected override MeasuredFrame Handle(Delivery request) => meter.Measure(request);
}
