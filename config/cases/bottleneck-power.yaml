# Cornuet and Luikart's tests, as the slides on microsatellites and demographic history show them.
# Time t counts back in units of the present number of gene copies, 2N generations.
format: 1
title: Gene diversity after a change of size, and the power to see it
seed: 1

model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_then, end_time: 2 * N_now * t}
          - {start_size: N_now}
  samples: {individuals: 30}
  mutation: {model: iam, rate: mu}
# θ is 10 at the larger size and 0.1 at the smaller.
priors: {N_then: 100_000, N_now: 1000, t: 0.25, mu: 2.5e-5}

scenarios:
  fall-iam:
    title: IAM, 100-fold fall
  fall-smm:
    title: strict SMM, 100-fold fall
    model: &smm {mutation: {model: smm, rate: mu}}
  fall-tpm:
    title: mixed SMM, 100-fold fall
    model: &tpm {mutation: {model: tpm, rate: mu, single_step: 0.9, step_variance: 10}}
  rise-iam:
    title: IAM, 100-fold rise
    priors: &rise {N_then: 1000, N_now: 100_000, t: 0.1}
  rise-smm:
    title: strict SMM, 100-fold rise
    model: *smm
    priors: *rise
  rise-tpm:
    title: mixed SMM, 100-fold rise
    model: *tpm
    priors: *rise
  stable-iam:
    title: IAM, no change
    priors: &stable {N_then: 40_000, N_now: 40_000}
  stable-smm:
    title: strict SMM, no change
    model: *smm
    priors: *stable
  stable-tpm:
    title: mixed SMM, no change
    model: *tpm
    priors: *stable

analyses:
  excess:
    method: diversity-excess
    scenarios: [fall-iam, fall-smm, fall-tpm, rise-iam, rise-smm, rise-tpm]
    parameter: t
    values: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]
  power-fall:
    method: rejection-rates
    scenarios: [fall-iam, fall-smm, fall-tpm]
    loci: [5, 10, 20, 40]
    individuals: [10, 20, 40]
  power-rise:
    method: rejection-rates
    scenarios: [rise-iam, rise-smm, rise-tpm]
    loci: [5, 10, 20, 40]
    individuals: [10, 20, 40]
    show: [deficit]
  level:
    method: rejection-rates
    scenarios: [stable-iam, stable-smm, stable-tpm]
    loci: [5, 10, 20, 40]
    individuals: [30]
    data_sets: 2000
    null_replicates: 50_000
    show: [excess, deficit]

quick:
  analyses:
    excess: {replicates: 3000, null_replicates: 1000}
    power-fall: {data_sets: 200, null_replicates: 1000}
    power-rise: {data_sets: 200, null_replicates: 1000}
    level: {data_sets: 500, null_replicates: 3000}

figures:
  labels: {t: time since the change (2N)}

assumptions:
  - The slides give the hundredfold changes and the three mutation models. All other values are assumed.
  - Mixed SMM is 90 % single steps, and geometric steps of variance 10 otherwise.
  - Power is taken 0.25 × 2N generations after the fall and 0.1 × 2N after the rise.
  - Without a change, θ = 4.
