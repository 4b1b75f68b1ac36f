# The northern hairy-nosed wombat (Beaumont 1999), from the slides on microsatellites. Its genotypes
# are not available, so the data are a simulated stand-in for a thousandfold decline.
# The present size is a unit: θ = 4Nμ, r is the present size over the old, and t is in 2N generations.
format: 1
title: The decline of the northern hairy-nosed wombat
seed: 1

scenario_title: an exponential change
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: 10_000 / r, end_time: 20_000 * t}
          - {end_size: 10_000}
  samples: {individuals: 28}
  loci: 16
  mutation: {model: smm, rate: theta / 40_000}

data:
  stand_in: {parameters: {theta: 0.01, r: 0.001, t: 5}, seed: 1}

priors:
  theta: {distribution: log-uniform, low: 1e-5, high: 100}
  r: {distribution: log-uniform, low: 1e-5, high: 1e5}
  t: {distribution: log-uniform, low: 0.01, high: 1e4}

scenarios:
  linear:
    title: a linear change
    model:
      demography:
        demes:
          - name: population
            epochs:
              - {start_size: 10_000 / r, end_time: 20_000 * t_linear}
              - {end_size: 10_000, size_function: linear}
    shares_truth: [theta, r]
    priors:
      t_linear: {distribution: log-uniform, low: 0.01, high: 1e4}

labels:
  theta: present scaled size θ
  r: ratio of present to ancestral size
  t: time since the change began, over 2N
  t_linear: time since the change began, over 2N

analyses:
  exponential: {method: mcmc, thin: 3, probabilities: {p_decline: r < 1}}
  linear: {method: mcmc, scenario: linear, thin: 3, probabilities: {p_decline: r < 1}}

quick:
  analyses:
    exponential: &short {iterations: 600, warm_up: 200, thin: 1}
    linear: *short

figures:
  scaled: true
  labels:
    exponential: exponential change
    linear: linear change
    theta: θ now
    r: r, present size / old size
    t: t, start of the change (2N)
    t_linear: t, start of the linear change (2N)

assumptions:
  - The stand-in has 28 animals and 16 loci, and declined exponentially with θ = 0.01 and t = 5.
  - The ranges of the priors, which are flat in log10. Decline and growth are equally likely.
  - The data bound r only from above, so its lower limit, and that of θ, depend on the priors.
  - The slides report a strong decline and print no numbers.
