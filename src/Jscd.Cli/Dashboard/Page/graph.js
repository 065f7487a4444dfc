// Each stage's queue and each edge's message rate.
const RATE_WINDOW_S = 2;
const samples = [];

export function showGraph({ ended, wall_s: wallS, queues, messages }) {
  samples.push({ wallS, messages });
  while (samples.length > 2 && wallS - samples[1].wallS >= RATE_WINDOW_S) {
    samples.shift();
  }

  const [oldest] = samples;
  for (const label of document.querySelectorAll("[data-edge]")) {
    const total = messages[label.dataset.edge];
    const rate = (total - oldest.messages[label.dataset.edge]) / (wallS - oldest.wallS) || 0;
    label.textContent = ended ? total : `${rate.toFixed(rate > 0 && rate < 10 ? 1 : 0)}/s`;
  }
  for (const label of document.querySelectorAll("[data-stage]")) {
    label.textContent = `queue ${queues[label.dataset.stage]}`;
  }
  document.getElementById("graph-units").textContent = ended ? "messages in the whole run" : "messages a second";
}
