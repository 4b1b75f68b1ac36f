# The theory in the two French slide decks on the coalescent, against simulation.
format: 1
title: The coalescent, in theory and simulated
seed: 1

model:
  kind: coalescent
  ploidy: 1
  demography: {preset: constant, size: 1000}
  samples: {individuals: 20}
  mutation: {model: iam, rate: 0.002}

scenarios:
  pair-generations:
    title: generation by generation, N = 1000
    model: {samples: {individuals: 2}, algorithm: generations}
  pair-hudson:
    title: continuous time, N = 1000
    model: {samples: {individuals: 2}, algorithm: hudson}
  ten-genes:
    title: 10 genes, N = 1000
    model: {samples: {individuals: 10}}
  four-generations:
    title: by generations, N = 10
    model: {demography: {preset: constant, size: 10}, samples: {individuals: 4}, algorithm: generations}
  four-hudson:
    title: continuous time, N = 10
    model: {demography: {preset: constant, size: 10}, samples: {individuals: 4}, algorithm: hudson}
  constant: {title: constant size}
  growing:
    title: growing
    model:
      demography:
        demes:
          - name: population
            epochs: [{start_size: 50, end_time: 800}, {end_size: 50_000}]
  shrinking:
    title: shrinking
    model:
      demography:
        demes:
          - name: population
            epochs: [{start_size: 5000, end_time: 800}, {end_size: 200}]
  urn: {title: urn, model: {algorithm: urn}}
  hudson: {title: continuous time, model: {algorithm: hudson}}
  generations: {title: generation by generation, model: {algorithm: generations}}

analyses:
  waiting-times: {method: waiting-times, scenarios: [pair-generations, pair-hudson]}
  moments: {method: tree-moments, scenarios: [ten-genes]}
  four-genes: {method: trees, scenarios: [four-generations, four-hudson]}
  size-trees: {method: trees, scenarios: [constant, growing, shrinking]}
  size-spectra: {method: allele-spectrum, scenarios: [constant, growing, shrinking]}
  speed: {method: speed, scenarios: [urn, hudson, generations]}

assumptions:
  - The slides on the coalescent fix N = 1000 and the four-gene example. Other sizes, times and rates are assumed.
