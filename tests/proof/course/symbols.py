"""The symbols that the lists share."""

from rlsproof.proof.notation import dimensions, eye, integers, matrix, reals, sequence

n, p, m = dimensions("n p m")
i, k = integers("i k")
lam, mu, eps, a, b, c, r, q = reals("lambda mu epsilon a b c r q")
I, Ip = eye(n), eye(p)
A, B, F, P, Q, S, P1, P2, P_new = (matrix(x, n, n) for x in (*"ABFPQS", "P_1", "P_2", "P+"))
H, phi, G = matrix("H", p, n), matrix("phi", p, n), matrix("G", m, n)
R, R2, W, N = matrix("R", p, p), matrix("R_2", p, p), matrix("W", p, p), matrix("N", m, m)
K, U = matrix("K", n, p), matrix("U", n, p)
x, u, v, theta, theta_new = (matrix(name, n, 1) for name in (*"xuv", "theta", "theta+"))
y, z, h, d = matrix("y", p, 1), matrix("z", m, 1), matrix("h", 1, n), matrix("d", 1, 1)
Ps, Ss, phis = sequence("P", n, n), sequence("S", n, n), sequence("phi", p, n)
thetas, bs, ys = sequence("theta", n, 1), sequence("b", n, 1), sequence("y", p, 1)
ss, ws = sequence("s"), sequence("w")
