# A paper file. It works as it stands: run `epi-companion audit` on it, then replace the example with
# your paper. Type what the paper prints, mistakes included. docs/format.md has every key.
format: 1
title: An SIR model with vaccination at birth
citation: Author year, journal, pages
time_unit: years

parameters:  # name: meaning. Proofs take each as positive. β and beta are the same name.
  beta: transmission rate
  gamma: recovery rate
  mu: birth and death rate
  p: vaccinated share of births

assume: [p < 1]  # optional

definitions:  # optional shorthands, for equations and claims alike
  k: gamma + mu

models:
  printed:  # the first model is the default; add others for the paper's variants
    equations:  # state: its rate of change
      S: (1 - p)*mu - beta*S*I - mu*S
      I: beta*S*I - k*I
      R: p*mu + gamma*I - mu*R
    infected: [I]
    # new_infections: {I: beta*S*I}  # optional: found from the flows if absent, and shown
    # disease_free: {S: 1}           # needed only if the equations leave it open, as with no births

scenarios:
  table-1:
    parameters:  # with the digits that the paper prints; 1/7 and 2.3e-5 are values too
      beta: 0.3
      gamma: 0.1
      mu: 0.02
      p: 0.3
    initial: {S: 0.69, I: 0.01, R: 0.3}  # optional, for trajectories
    until: 300

claims:  # optional: with none, you still get R0, the equilibria and their stability
  - id: r0-formula  # without a scenario, a claim is about all parameter values
    where: equation (4)
    quantity: r0
    printed: beta*(1 - p)/k
  - id: r0-value  # with a scenario, it is about numbers, and is judged at the digits printed
    quantity: r0
    scenario: table-1
    printed: 1.75
  - id: endemic-point
    quantity: equilibrium
    at: endemic  # or disease-free
    scenario: table-1
    printed: {S: 0.4, I: 0.05}
  - id: jacobian
    quantity: jacobian
    at: disease-free
    states: [S, I]  # the block that the paper prints
    printed:
      - [-mu, -beta*(1 - p)]
      - [0, beta*(1 - p) - k]
  - id: eigenvalues
    quantity: eigenvalues
    at: endemic
    scenario: table-1
    printed: [-0.02, -0.0175 ± 0.0386i]
  - id: theorem-1  # proved for all parameters, or refuted with a counterexample
    quantity: stability
    at: endemic
    when: R0 > 1
    printed: stable
