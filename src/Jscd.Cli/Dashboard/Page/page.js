// Follows the run's events. All that comes from the run is set as text, never as markup.
import { drawChart } from "./chart.js";
import { showGraph } from "./graph.js";
import { keepLastPictures, requestPictures } from "./pictures.js";
import { showSliders } from "./sliders.js";

const byId = (id) => document.getElementById(id);
const events = new EventSource("events");
let deadlineMs = null;
let state = null;

function showSetting(setting) {
  document.title = `${setting.subject} - jscd`;
  byId("subject").textContent = setting.subject;
  byId("lines").replaceChildren(...setting.lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })));
  byId("joint-name").textContent = byId("joint-key").textContent = setting.joint_name;
  deadlineMs = setting.deadline_ms;
  byId("deadline-key").hidden = deadlineMs === null;
  byId("deadline-key").textContent = `Deadline, ${deadlineMs} ms`;
}

function showStatus(text, isRunning) {
  // A screen reader would announce the same text each time that it is set.
  if (byId("status").textContent !== text) {
    byId("status").textContent = text;
  }
  byId("status").classList.toggle("running", isRunning);
  byId("sliders").disabled = !isRunning;
}

function showCounts({ delivered, late, dropped }) {
  for (const [name, count] of Object.entries({ sent: delivered + late + dropped, delivered, late, dropped })) {
    byId(`count-${name}`).textContent = count;
  }
}

/** A relay has packets, and nothing else to show. */
function showPackets(packets) {
  ["counts", "waiting", "charts", "graph-title", "graph"].forEach((id) => { byId(id).hidden = true; });
  byId("packets").hidden = false;
  for (const count of document.querySelectorAll("[data-count]")) {
    count.textContent = packets[count.dataset.count];
  }
}

function showCharts() {
  const scores = state?.recent ?? [];
  byId("separate-key").hidden = scores.every((score) => score.separate_psnr_db === null);
  byId("snr").hidden = scores.every((score) => score.esn0_db === null);
  if (!byId("snr").hidden) {
    drawChart(byId("snr-chart"), scores, { curves: { snr: "esn0_db" } });
  }
  drawChart(byId("psnr-chart"), scores, { curves: { separate: "separate_psnr_db", joint: "joint_psnr_db" } });
  drawChart(byId("latency-chart"), scores, {
    curves: { joint: "latency_ms" },
    deadline: deadlineMs,
    startsAtZero: true,
    marksMisses: true,
  });
}

events.addEventListener("setting", (event) => showSetting(JSON.parse(event.data)));
events.addEventListener("pictures", (event) => keepLastPictures(JSON.parse(event.data)));
events.addEventListener("state", (event) => {
  state = JSON.parse(event.data);
  showStatus(state.ended ? "The run has ended" : "Running", !state.ended);
  showSliders(state.sliders);
  if (state.packets) {
    showPackets(state.packets);
    return;
  }
  showCounts(state.frames);
  showGraph(state);
  showCharts();
  if (state.recent.length > 0 && !state.ended && !document.hidden) {
    requestPictures(state.recent.at(-1).frame);
  }
});
events.addEventListener("error", () => {
  // Reconnecting could mix in a later run on the same port.
  events.close();
  showStatus(state?.ended ? "The run has ended" : "The run has ended, or the connection to it was lost", false);
  byId("waiting").textContent = "No frame was shown.";
});
addEventListener("resize", showCharts);
