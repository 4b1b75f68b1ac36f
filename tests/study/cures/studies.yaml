# Sound studies for the tables: each is an earlier one, and changes to it.
exact: [ylinked, {analyses.near: {method: exact}}]
published:
  - ylinked
  - analyses.exact: {method: exact}
    published: {source: a, values: [{analysis: near, parameter: alpha, value: 1}]}
sweep: [ylinked, {sweep: {replicates: 2}}]
binomial:
  - coalescent
  - model: {kind: binomial, trials: 10}
    data: {statistics: {successes: 3}}
    priors: {p: {distribution: uniform, low: 0, high: 1}}
custom: [coalescent, {model: {kind: custom, code: own.py, takes: [N], summaries: [total]}, data: one.csv}]
genotypes: [coalescent, {data: {file: one.csv}}]
stand-in: [coalescent, {data: {stand_in: {parameters: {N: 500}, seed: 1}}}]
islands: [stand-in, {model.demography: {preset: island, demes: 2, size: N, migration: 0.01}}]
lattice:
  - stand-in
  - model.demography: {preset: lattice, shape: [8], size: N, migration: 0.5}
    model.samples.block: [2]
graph:
  - stand-in
  - model.demography:
      demes:
        - {name: a, epochs: [{start_size: N}]}
        - {name: b, ancestors: [a], start_time: 5000, epochs: [{start_size: 100}]}
mcmc: [stand-in, {analyses.near: {method: mcmc}}]
fit: [stand-in, {analyses.near: {method: likelihood}, data: {file: one.csv}}]
bottleneck: [genotypes, {model: null, priors: null, analyses.near: {method: bottleneck, mutation: smm}}]
experiment: [coalescent, {data: null, priors.N: 500, analyses.near: {method: tree-moments}}]
assign: [bottleneck, {data.file: pairs.csv, analyses.near: {method: assign}}]
ne: [assign, {analyses.near.method: ne}]
sequences:
  - coalescent
  - {data: {file: mice.fasta}, model.mutation: {model: hky, rate: 1e-5, kappa: 4}, model.summaries: [segregating_sites]}
two-kinds:
  - sequences
  - {data.file: two-kinds.u, model.demography: {preset: island, demes: 2, size: N, migration: 0.01}}
