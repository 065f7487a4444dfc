// Sends the sliders' moves to the run, and follows the moves made in other browsers.
const SETTLE_MS = 1000;
const FORMATS = {
  ebn0_db: (value) => `${Number(value.toFixed(2))} dB`,
  loss: (value) => `${Number((100 * value).toPrecision(3))}%`,
  feedback_delay_ms: (value) => `${Number(value.toFixed(3))} ms`,
  delay_ms: (value) => `${Number(value.toFixed(3))} ms`,
};

let unsent = {};
let isSending = false;
let lastMoveMs = -Infinity;

export function showSliders(sliders) {
  // A state that was sent before a move would pull the slider back.
  if (isSending || performance.now() - lastMoveMs < SETTLE_MS) {
    return;
  }
  document.getElementById("sliders").hidden = Object.keys(sliders).length === 0;
  for (const name of Object.keys(FORMATS)) {
    document.getElementById(name).parentElement.hidden = !(name in sliders);
  }
  for (const [name, { value, min, max }] of Object.entries(sliders)) {
    Object.assign(document.getElementById(name), { min, max, value: value ?? min, disabled: value === null || min === max });
    showValue(name, value);
  }
}

function showValue(name, value) {
  const text = value === null ? "no noise on this channel" : FORMATS[name](value);
  const output = document.querySelector(`output[for="${name}"]`);
  if (output.textContent !== text) {
    output.textContent = text;
  }
}

/** One request at a time, so that the last move is the last to arrive. */
async function sendMoves() {
  isSending = true;
  while (Object.keys(unsent).length > 0) {
    const body = JSON.stringify(unsent);
    unsent = {};
    const problem = await fetch("conditions", { method: "POST", headers: { "Content-Type": "application/json" }, body })
      .then((response) => response.text())
      .catch(() => "the run does not answer");
    Object.assign(document.getElementById("refusal"), { hidden: problem === "", textContent: `Not changed: ${problem}` });
  }
  isSending = false;
}

document.getElementById("sliders").addEventListener("input", ({ target: slider }) => {
  lastMoveMs = performance.now();
  unsent[slider.id] = slider.valueAsNumber;
  showValue(slider.id, slider.valueAsNumber);
  if (!isSending) {
    sendMoves();
  }
});
