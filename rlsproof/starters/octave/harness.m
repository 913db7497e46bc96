% Runs rls_update.m on one case from standard input, for rlsproof.
%
%   $ rlsproof check --exec "octave-cli --norc --no-history harness.m" --strict
%
% To skip a case that your update does not support, call exit(77).

header = fscanf(stdin, '%f', 5);  % the fifth is eps, which uniform forgetting does not use
[n, p, steps, lam] = deal(header(1), header(2), header(3), header(4));

% Matrices arrive and leave by rows, and Octave stores them by columns.
theta = fscanf(stdin, '%f', n);
P = fscanf(stdin, '%f', [n, n])';
samples = fscanf(stdin, '%f', [p * n + p, steps]);

states = zeros(n + n * n, steps);
for k = 1:steps
  phi = reshape(samples(1:p * n, k), n, p)';
  y = samples(p * n + 1:end, k);
  [theta, P] = rls_update(theta, P, phi, y, lam);
  states(:, k) = [theta; reshape(P', [], 1)];
end
% Print states(1:n, :) alone if your update has no P.
fprintf([repmat('%.17g ', 1, size(states, 1)), '\n'], states);
