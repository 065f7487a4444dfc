using System.Runtime.CompilerServices;
using Jscd.Actors;

// Programs that were compiled against a release look for these in this assembly.
[assembly: TypeForwardedTo(typeof(Scenario))]
[assembly: TypeForwardedTo(typeof(ClusterException))]
