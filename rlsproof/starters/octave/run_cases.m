function run_cases(folder)
% RUN_CASES  Run rls_update on every case that rlsproof wrote to a folder, in MATLAB or Octave.
%
%   In a shell:  rlsproof check --write-cases cases
%   Here:        run_cases('cases')
%   In a shell:  rlsproof check --read-results cases
%
%   To skip a case that your update does not support, write no .out file for it.

  inputs = dir(fullfile(folder, '*.in'));
  if isempty(inputs)
    error('There is no case in %s. Write them with rlsproof check --write-cases.', folder);
  end
  for i = 1:numel(inputs)
    name = fullfile(folder, inputs(i).name);
    file = fopen(name, 'r');
    header = sscanf(fgetl(file), '%f');
    [n, p, steps, lam] = deal(header(1), header(2), header(3), header(4));
    % Matrices arrive and leave by rows, and MATLAB stores them by columns.
    theta = fscanf(file, '%f', n);
    P = fscanf(file, '%f', [n, n])';
    samples = fscanf(file, '%f', [p * n + p, steps]);
    fclose(file);

    states = zeros(n + n * n, steps);
    for k = 1:steps
      phi = reshape(samples(1:p * n, k), n, p)';
      [theta, P] = rls_update(theta, P, phi, samples(p * n + 1:end, k), lam);
      states(:, k) = [theta; reshape(P', [], 1)];
    end

    % Write states(1:n, :) alone if your update has no P.
    file = fopen([name(1:end - 3), '.out'], 'w');
    fprintf(file, [repmat('%.17g ', 1, size(states, 1)), '\n'], states);
    fclose(file);
  end
end
