//! Runs rls.rs on one case from standard input, for rlsproof.
//!
//!     $ rustc --edition 2021 -O harness.rs
//!     $ rlsproof check --exec ./harness --strict
//!
//! To skip a case that your update does not support, exit with 77.

mod rls;

use std::error::Error;
use std::io::{self, BufWriter, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let text = io::read_to_string(io::stdin())?;
    let numbers: Vec<f64> = text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let [n, p, _steps, lam, _eps, ref rest @ ..] = numbers[..] else {
        return Err("expected n p K lam eps on standard input".into());
    };
    let (n, p) = (n as usize, p as usize);
    let (theta0, rest) = rest.split_at(n);
    let (p0, samples) = rest.split_at(n * n);

    let mut filter = rls::Rls { lam, theta: theta0.to_vec(), covariance: p0.to_vec() };
    let mut out = BufWriter::new(io::stdout().lock());
    for sample in samples.chunks(p * n + p) {
        let (phi, y) = sample.split_at(p * n);
        filter.update(phi, y);
        // Print theta alone if your update has no P.
        for x in filter.theta.iter().chain(&filter.covariance) {
            write!(out, "{x:e} ")?;
        }
        writeln!(out)?;
    }
    Ok(out.flush()?)
}
