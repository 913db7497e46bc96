// The playground's controls: read the sliders, run both filters, and show the results.
"use strict";

const AMPLITUDES = [0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1];
// These sliders count along a list. The last ε is above √2, the length of the longest regressor.
const STOPS = { excitation: AMPLITUDES, eps: [...AMPLITUDES, 2] };
const FORGOTTEN = ["nothing", "1 direction", "2 directions"];

const playground = document.getElementById("playground");
const sliders = [...playground.querySelectorAll("input")];

function showPanel(panel, states, step) {
  const part = (selector) => panel.querySelector(selector);
  const state = states[step];
  const outside = drawPlane(part(".plane svg"), state);
  drawChart(part(".errors svg"), states.map((s) => s.distance), ERROR_DECADES, step);
  drawChart(part(".variances svg"), states.map((s) => s.long.variance), VARIANCE_DECADES, step);
  part(".distance").textContent = state ? rounded(state.distance) : "–";
  part(".variance").textContent = state ? rounded(state.long.variance) : "overflow";
  part(".forgotten").textContent = state ? FORGOTTEN[state.forgotten] : "–";

  let notice = "";
  if (outside.includes("estimate")) notice = "The estimate is out of the picture.";
  else if (outside.length) notice = "The ellipse runs out of the picture.";
  if (states.length <= STEPS) notice = `${notice} P overflows float64 at step ${states.length}.`.trim();
  // A screen reader would speak the same notice again if it were written again.
  if (part(".notice").textContent !== notice) part(".notice").textContent = notice;
}

function show() {
  const settings = {};
  for (const slider of sliders) {
    const value = STOPS[slider.id]?.[slider.value] ?? slider.valueAsNumber;
    settings[slider.id] = value;
    slider.setAttribute("aria-valuetext", value);
    document.getElementById(`${slider.id}-value`).textContent = value;
  }
  const { lam, eps, excitation, step } = settings;
  const data = samples(excitation);
  showPanel(document.getElementById("uniform"), simulate(data, lam), step);
  showPanel(document.getElementById("vdf"), simulate(data, lam, eps), step);
}

for (const button of document.querySelectorAll(".trials button")) {
  button.addEventListener("click", () => {
    for (const slider of sliders) {
      const value = Number(button.dataset[slider.id]);
      slider.value = STOPS[slider.id]?.indexOf(value) ?? value;
    }
    show();
    playground.scrollIntoView();
    sliders[0].focus({ preventScroll: true });
  });
}
playground.addEventListener("input", show);
window.addEventListener("resize", show);
show();
