// RLS with uniform or variable-direction forgetting, for any number of parameters and outputs.
//
// It keeps P⁻¹ as its eigenvectors and the square roots of its eigenvalues, as FactoredVDF does.
// So P stays positive however far it winds up, and the playground shows the algorithm's behaviour
// and not that of rounding. At a repeated eigenvalue it takes whichever basis it finds.
"use strict";

const MAX_SWEEPS = 60; // Jacobi's method needs under ten; this only ends the loop on bad input.

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const norm = (a) => Math.hypot(...a);
const unitVectors = (n) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));

/** One-sided Jacobi: turn pairs of columns until all are orthogonal, and turn `basis` with them. */
function orthogonalise(columns, basis) {
  for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
    turned = false;
    for (let i = 0; i < columns.length; i++) {
      for (let j = 0; j < i; j++) {
        const [a, b] = [norm(columns[i]), norm(columns[j])];
        const cosine = dot(columns[i].map((x) => x / a), columns[j].map((x) => x / b));
        // Even a turn too small to need another sweep is made: a wound-up P magnifies it.
        if (cosine === 0) continue;
        const angle = Math.atan((2 * cosine) / (b / a - a / b)) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const vectors of [columns, basis]) {
          const [u, v] = [vectors[i], vectors[j]];
          vectors[i] = u.map((x, r) => c * x - s * v[r]);
          vectors[j] = u.map((x, r) => s * x + c * v[r]);
        }
        turned ||= Math.abs(cosine) > Number.EPSILON * columns.length;
      }
    }
  }
}

class Filter {
  /** P0 is a list of rows. With `eps` this is VDF, and without it every direction is forgotten. */
  constructor(lam, theta0, P0, eps = -Infinity) {
    Object.assign(this, { lam, eps, theta: [...theta0], directions: unitVectors(theta0.length) });
    const columns = P0.map((row) => [...row]);
    orthogonalise(columns, this.directions);
    this.roots = columns.map((column) => 1 / Math.sqrt(norm(column)));
  }

  /** Take one sample, with a row of phi for each entry of y. Say which directions were forgotten. */
  update(phi, y) {
    const n = this.theta.length;
    const psi = this.directions.map((u) => phi.map((row) => dot(row, u)));
    const forgotten = psi.map((column) => norm(column) > this.eps);

    // In the basis of the old directions, these are the columns of a square root of the new P⁻¹.
    const columns = unitVectors(n).map((unit, i) => {
      const root = this.roots[i] * (forgotten[i] ? Math.sqrt(this.lam) : 1);
      return [...unit.map((x) => x * root), ...psi[i]];
    });
    orthogonalise(columns, this.directions);
    this.roots = columns.map(norm);

    // The last entries of a column are now φ times its new direction, so this adds P φᵀ (y − φθ).
    const errors = phi.map((row, r) => y[r] - dot(row, this.theta));
    this.directions.forEach((u, i) => {
      const move = dot(columns[i].slice(n), errors) / this.roots[i] / this.roots[i];
      this.theta = this.theta.map((x, j) => x + move * u[j]);
    });
    return forgotten;
  }

  /** The eigenvalues of P, in the order of `directions`. */
  get variances() {
    return this.roots.map((root) => 1 / root / root);
  }

  get P() {
    const scaled = this.theta.map((_, j) => this.directions.map((u, i) => u[j] / this.roots[i]));
    return scaled.map((row) => scaled.map((column) => dot(row, column)));
  }
}
