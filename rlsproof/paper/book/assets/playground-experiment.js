// The playground's data, and a filter's run on them. playground.html describes them to the reader.
"use strict";

const STEPS = 1200; // enough for P to overflow at the smallest λ of the slider
const QUIET_FROM = 100; // until here the input has amplitude 1, so both filters start well
const CHANGE_AT = 800; // a reason to forget
const TRUTH_BEFORE = [1, 0.5];
const TRUTH_AFTER = [1.5, 1];
const NOISE = 0.1; // the largest error of a measurement
const THETA0 = [0, 0];
const P0 = unitVectors(2);

/** The same noise at every setting, so that only the sliders change the picture. */
function samples(excitation) {
  const [multiplier, modulus] = [48271, 2 ** 31 - 1]; // the MINSTD generator, exact in float64
  let state = 2020;
  return Array.from({ length: STEPS }, (_, k) => {
    state = (state * multiplier) % modulus;
    const phi = [1, (k < QUIET_FROM ? 1 : excitation) * Math.sin(k)];
    const truth = k < CHANGE_AT ? TRUTH_BEFORE : TRUTH_AFTER;
    return { phi, truth, y: dot(phi, truth) + NOISE * ((2 * state) / modulus - 1) };
  });
}

/** Entry k is the state after k samples. The list ends early if P overflows. */
function simulate(data, lam, eps) {
  const filter = new Filter(lam, THETA0, P0, eps);
  const state = (truth, forgotten) => {
    const error = filter.theta.map((x, i) => x - truth[i]);
    const [long, short] = filter.variances
      .map((variance, i) => ({ variance, direction: filter.directions[i] }))
      .sort((a, b) => b.variance - a.variance);
    return { error, distance: norm(error), long, short, forgotten };
  };
  const states = [state(data[0].truth, 0)];
  for (const { phi, y, truth } of data) {
    const forgotten = filter.update([phi], [y]).filter(Boolean).length;
    if (!filter.variances.every(Number.isFinite)) break;
    states.push(state(truth, lam < 1 ? forgotten : 0));
  }
  return states;
}
