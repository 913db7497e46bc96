// Runs rls.mjs on one case from standard input, for rlsproof.
//
//   $ rlsproof check --exec "node harness.mjs" --strict
//
// To skip a case that your update does not support, exit with 77.

import { readFileSync } from "node:fs";
import { RLS } from "./rls.mjs";

const numbers = readFileSync(0, "utf8").trim().split(/\s+/).map(Number);
let used = 0;
const vector = (length) => numbers.slice(used, (used += length));
const matrix = (rows, columns) => Array.from({ length: rows }, () => vector(columns));

const [n, p, steps, lam] = vector(5); // the fifth is eps, which uniform forgetting does not use
const filter = new RLS(lam, vector(n), matrix(n, n));
const lines = [];
for (let k = 0; k < steps; k++) {
  filter.update(matrix(p, n), vector(p));
  lines.push([...filter.theta, ...filter.P.flat()].join(" ")); // theta alone if you have no P
}
console.log(lines.join("\n"));
