# The slides on the coalescent plot the histories and time that importance sampling needs against
# demes × alleles, for Nath and Griffiths' proposal and for De Iorio and Griffiths'.
format: 1
title: The cost of a likelihood, by proposal
seed: 1

model:
  kind: coalescent
  demography: {preset: constant, size: 10_000}
  samples: {individuals: 10}
  loci: 7
  mutation: {model: kam, alleles: 4, rate: 5e-5}

scenarios:
  d1-k4:
    title: 1 deme × 4 alleles
  d2-k2:
    title: 2 demes × 2 alleles
    model:
      demography: {preset: island, demes: 2, size: 10_000, migration: 5e-5}
      mutation: {model: kam, alleles: 2, rate: 5e-5}
  d2-k4:
    title: 2 demes × 4 alleles
    model:
      demography: {preset: island, demes: 2, size: 10_000, migration: 5e-5}
  d4-k4:
    title: 4 demes × 4 alleles
    model:
      demography: {preset: island, demes: 4, size: 10_000, migration: 5e-5}
  d10-k4:
    title: 10 demes × 4 alleles
    model:
      demography: {preset: island, demes: 10, size: 10_000, migration: 5e-5}
  d4-k30:
    title: 4 demes × 30 alleles
    model:
      demography: {preset: island, demes: 4, size: 10_000, migration: 5e-5}
      mutation: {model: kam, alleles: 30, rate: 5e-5}
  fall-10:
    title: 10-fold fall, 0.1 × 2N ago
    model: &change
      demography:
        demes:
          - name: population
            epochs: [{start_size: N_then, end_time: 2 * N_now * time}, {start_size: N_now}]
      samples: {individuals: 30}
      mutation: {model: smm, rate: 1e-5}
    priors: {N_then: 1_000_000, N_now: 100_000, time: 0.1}
  fall-100-recent:
    title: 100-fold fall, 0.1 × 2N ago
    model: *change
    priors: {N_then: 1_000_000, N_now: 10_000, time: 0.1}
  fall-100-older:
    title: 100-fold fall, 0.5 × 2N ago
    model: *change
    priors: {N_then: 1_000_000, N_now: 10_000, time: 0.5}
  fall-1000-recent:
    title: 1000-fold fall, 0.05 × 2N ago
    model: *change
    priors: {N_then: 1_000_000, N_now: 1_000, time: 0.05}
  fall-1000-older:
    title: 1000-fold fall, 0.25 × 2N ago
    model: *change
    priors: {N_then: 1_000_000, N_now: 1_000, time: 0.25}
  rise-10:
    title: 10-fold rise, 0.1 × 2N ago
    model: *change
    priors: {N_then: 100_000, N_now: 1_000_000, time: 0.1}
  rise-100-recent:
    title: 100-fold rise, 0.01 × 2N ago
    model: *change
    priors: {N_then: 10_000, N_now: 1_000_000, time: 0.01}
  rise-100-older:
    title: 100-fold rise, 0.05 × 2N ago
    model: *change
    priors: {N_then: 10_000, N_now: 1_000_000, time: 0.05}
  rise-1000:
    title: 1000-fold rise, 0.005 × 2N ago
    model: *change
    priors: {N_then: 1_000, N_now: 1_000_000, time: 0.005}

analyses:
  structure:
    method: sampler-efficiency
    scenarios: [d1-k4, d2-k2, d2-k4, d4-k4, d10-k4, d4-k30]
    proposals: [de-iorio-griffiths, nath-griffiths]
    histories: 30_000
  size-change:
    method: sampler-efficiency
    scenarios:
      - fall-10
      - fall-100-recent
      - fall-100-older
      - fall-1000-recent
      - fall-1000-older
      - rise-10
      - rise-100-recent
      - rise-100-older
      - rise-1000
    proposals: [auto, stephens-donnelly]
    histories: 10_000

quick:
  analyses:
    structure: {histories: 1000}
    size-change: {histories: 1000}

figures:
  labels:
    de-iorio-griffiths: De Iorio and Griffiths
    nath-griffiths: Nath and Griffiths
    stephens-donnelly: Stephens and Donnelly
    auto: looking ahead

assumptions:
  - θ = γ = 2 and 10 individuals a deme; for size changes, θ = 40 at the larger size.
  - A likelihood is "correctly estimated" when its standard error is 10 %.

published:
  source: the slides on the coalescent
  notes:
    - >-
      Ours are far shorter. The slides' times are from a 1 GHz computer, for samples
      and a precision that they do not state.
    - >-
      With 4 demes, Nath and Griffiths' weights are so uneven that our time is only a lower bound.
  values:
    - analysis: structure
      row: {scenario: d1-k4, proposal: de-iorio-griffiths}
      quantity: histories_needed
      value: 1
      at_most: true
    - analysis: structure
      row: {scenario: d2-k2, proposal: de-iorio-griffiths}
      quantity: histories_needed
      value: 5
      up_to: 500
    - analysis: structure
      row: {scenario: d2-k4, proposal: de-iorio-griffiths}
      quantity: histories_needed
      value: 5
      up_to: 500
    - analysis: structure
      row: {scenario: d4-k4, proposal: de-iorio-griffiths}
      quantity: histories_needed
      value: 5
      up_to: 500
    - analysis: structure
      row: {scenario: d2-k2, proposal: nath-griffiths}
      quantity: seconds_needed
      value: 600
    - analysis: structure
      row: {scenario: d2-k4, proposal: nath-griffiths}
      quantity: seconds_needed
      value: 5400
    - analysis: structure
      row: {scenario: d4-k4, proposal: nath-griffiths}
      quantity: seconds_needed
      value: 10800
