# Refusals of each kind of model, and of data that do not fit it.
ylinked:
  - [they sum to 0.5; make them sum to 1, {model.offspring.r: {law: table, probabilities: [0.5]}, priors.m_r: null},
     {model.offspring.r.probabilities: [0.5, 0.5]}]
  - ["give start or first_counts, not both",
     {model.start: {ZR: 1, Zr: 1}, model.first_counts: {generation: 1, F: 1, MR: 1, Mr: 1}},
     {model.start: null}, {model.first_counts: null}]
  - [give at least one couple, {model.start: {ZR: 0, Zr: 0}}, {model.start.ZR: 1}]
  - [a path has 1 to … keep last_generation within that, {model.last_generation: 900000}, {model.last_generation: 9}]
  - ["number the data's from 1", {model.start: {ZR: 1, Zr: 1}, data: from-0.csv}, {data: counts.csv}]
  - ["complete the data, or give start: {ZR", {data: last-only.csv}, {data: counts.csv}, {model.start: {ZR: 1, Zr: 1}}]
  - [as a table in a file, {data: {statistics: {F_1: 3}}}, {data: counts.csv}]
  - [need start and last_generation; add them, {data: {stand_in: {seed: 1, parameters: {m_R: 3, m_r: 3, alpha: 0.5}}}},
     {model.start: {ZR: 1, Zr: 1}, model.last_generation: 5}]
  - ["add them to the data, or use distance: standardized and no gamma",
     {data: no-mutants.csv, analyses.near.distance: weighted, analyses.near.gamma: 0.5},
     {data: counts.csv}, {analyses.near.distance: standardized, analyses.near.gamma: null}]

exact:
  - ["Poisson offspring laws; use method: abc", {model.offspring.R: {law: binomial, trials: 9}},
     &abc {analyses.near: {method: abc, distance: euclidean, quantile: 0.01}}]
  - [span 1 to 4; give the first and last to use, {analyses.near.generations: [1, 9]}, {analyses.near.generations: [1, 4]}]
  - ["span 4 to 4; use method: abc", {data: last-only.csv, model.start: {ZR: 1, Zr: 1}}, *abc]
  - ["cannot cross generation 3 … generations: [first, last], or use method: abc", {data: gap.csv},
     {analyses.near.generations: [1, 2]}, *abc]
  - ["no new mutants … add them, or remove this", {data: no-mutants.csv, analyses.near.new_mutants: true},
     {data: counts.csv}, {analyses.near.new_mutants: null}]

binomial:
  - [a whole number from 0 to 10, {data.statistics.successes: 11}, {data.statistics.successes: 10}]
  - ["as statistics: {name: value", {data: counts.csv}, {data: {statistics: {successes: 3}}}]

custom:
  - ["no closed form; use method: abc", {analyses.near: {method: exact}}, *abc]
  - [give its name the ending .py, {model.code: own.txt}, &mended {model.code: own.py}]
  - [no function called summarise; define it, {model.code: empty.py}, *mended]
  - ["line 2: ZeroDivisionError … mend the code", {model.code: broken.py}, *mended]
  - ["line 2: SyntaxError … mend the code", {model.code: unclosed.py}, *mended]
  - [not finite; check the file, {model.code: nan.py}, *mended]
  - [return a dict with one number for each of total, {model.code: list.py}, *mended]
  - ["returned no 'totl'; did you mean 'total'", {model.summaries: [totl]}, {model.summaries: [total]}]

coalescent:
  - ["unknown preset 'iland'; did you mean 'island'",
     {model.demography: {preset: iland, demes: 2, size: N, migration: 0.1}, data: {file: two.csv}},
     {model.demography.preset: island}]
  - ["is a size, so keep it above 0 … keep the priors from them", {model.demography.size: N - 500}, {priors.N.low: 501}]
  - [N must lie between 0 and inf, {priors.N.low: -5}, {priors.N.low: 1}]
  - [no free parameter N; choose from M, {model.demography.size: M}, {priors: {M: {distribution: integer, low: 1, high: 9}}}]
  - ["give one of p, length_variance and step_variance, such as p: 0.22", {model.mutation.model: gsm},
     {model.mutation.p: 0.22}, {model.mutation.length_variance: 0.36}, {model.mutation.step_variance: 2}]

stand-in:
  - ["take 2 to 100,000 genes", {model.samples.individuals: 100000}, {model.samples.individuals: 50000}]
  - [genes × loci … use fewer, {model.samples.individuals: 10000, model.loci: 10000}, {model.loci: 250}]
  - ["a list for each locus, of genes in the sample", {model.untyped: [[20]]}, {model.untyped: [[19], [], [], []]}]
  - ["aleles is unknown; did you mean 'alleles'", {model.summaries: [aleles]}, {model.summaries: [alleles]}]
  - [alleles is given twice; keep one, {model.summaries: [alleles, alleles]}, {model.summaries.2: null}]
  - [no sizes under iam; remove it, {model.mutation.model: iam}, {model.summaries.2: null}]
  - [needs two samples or more; remove it, {model.summaries.2: fst}, {model.summaries.2: null}]
  - ["only with ploidy: 1; remove it", {model.summaries.2: haplotypes}, {model.summaries.2: null}, {model.ploidy: 1}]
  - ["no deme d1; make block fit the demography, or give deme in its place", {model.samples.block: [1]},
     {model.samples.block: null, model.samples.deme: population}]
  - ["use method: abc, or with genotypes likelihood or mcmc", {analyses.near: {method: metropolis}}, *abc,
     {analyses.near.method: likelihood}, {analyses.near.method: mcmc}]

genotypes:
  - ["choose among them with populations: [...], or join them with pool:", {data.file: two.csv},
     {data.populations: [north]}, {data.pool: {both: [north, south]}}]
  - ["as in samples: [{deme: north, individuals: 1}]",
     {model.demography: {preset: matrix, sizes: {north: N, ghost: N}, migration: {north: {ghost: 0.1}}}},
     {model.samples: [{deme: north, individuals: 1}]}]
  - ["give every sample a population's name, or reorder populations:",
     {data.file: two.csv, model.demography: {preset: matrix, sizes: {south: N, b: N}, migration: {b: {south: 0.1}}}},
     {model.samples: [{deme: south, individuals: 1}, {deme: b, name: north, individuals: 1}]},
     {data.populations: [south, north]}]
  - ["choose with loci: [...] under data:", {data: {file: mixed.csv, loci: [A, B]}}, {data.loci: [A]}, {data.loci: [B]}]
  - ["ploidy 2; set it so, or remove it", {model.ploidy: 1}, {model.ploidy: 2}, {model.ploidy: null}]

islands:
  - ["give deme or block, not both", {model.samples.deme: d1, model.samples.block: [2]},
     {model.samples.deme: null}, {model.samples.block: null}]
  - ["no deme D1; did you mean 'd1'", {model.samples.deme: D1}, {model.samples.deme: d1}]
  - [no deme d3; make block fit, {model.samples.block: [3]}, {model.samples.block: [2]}]
  - ["give each its own deme: and name:", {model.samples.name: x},
     {model.samples: [{deme: d1, name: x, individuals: 5}, {deme: d2, name: y, individuals: 5}]}]
  - [leave out the pairwise ones, {model.demography.demes: 142, model.summaries.2: pairwise_fst}, {model.summaries.2: null}]
  - [the urn needs one population … use auto, {model.algorithm: urn}, {model.algorithm: auto}]
  - [never meet … at m = 0 … keep the priors from them,
     {model.demography.migration: m, data.stand_in.parameters.m: 0.1,
      priors.m: {distribution: uniform, low: 0, high: 0.1, point_mass: {at: 0, weight: 0.5}}},
     {priors.m.point_mass: null}]
  - ["give the demes a common ancestor, or lasting migration", {model.demography: {preset: matrix, sizes: {a: N, b: N}}},
     {model.demography.migration.a.b: 0.1},
     {model.demography: {preset: isolation-with-migration, sizes: {a: N, b: N}, ancestral_size: N, split_time: 9}}]
  - [lineages can never meet,
     {model.demography: {preset: matrix, sizes: {a: N, b: N, c: N}, migration: {a: {b: 0.1, c: 0.1}}}},
     {model.demography.migration.b.c: 0.1}]
  - ["no deme d … choose from a, b", {model.demography: {preset: matrix, sizes: {a: N, b: N}, migration: {a: {d: 0.1}}}},
     {model.demography.migration.a: {b: 0.1}}]
  - [2 cannot be a migration rate; keep it at least 0 and at most 1, {model.demography.migration: 2},
     {model.demography.migration: 1}]
  - ["over 200 demes; use preset: lattice",
     {model.demography: {preset: stepping-stone, shape: [201], size: N, migration: 0.1}, model.samples.block: [2]},
     {model.demography.preset: lattice}]
  - ["add some, or set wrap: false", {model.demography: {preset: stepping-stone, shape: [2], size: N, migration: 0.1}},
     {model.demography.shape: [3]}, {model.demography.wrap: false}]

lattice:
  - [sample 500 demes at most, {model.demography.shape: [600], model.samples.block: [501]}, {model.samples.block: [500]}]
  - ["say where to sample, with deme or block", {model.samples.block: null}, {model.samples.deme: d1}, {model.samples.block: [2]}]
  - [sample at time 0 from a node such as d1, {model.samples.time: 5}, {model.samples.time: 0}]
  - [generation by generation; use auto, {model.algorithm: hudson}, {model.algorithm: auto}]
  - ["give distances or reach, not both", {model.demography.reach: 2, model.demography.distances: [1, 1]},
     {model.demography.reach: null}, {model.demography.distances: null}]
  - [never reach each other; allow single steps, {model.demography.distances: [0, 1]}, {model.demography.distances.1: 1}]
  - [unless migration is above 0 and below 1, {model.demography.migration: 1}, {model.demography.migration: 0.9}]

graph:
  - ["selfing_rate: selfing and cloning are not simulated; remove the rate, or set it to 0",
     {model.demography.demes.1.epochs.1.selfing_rate: 0.5},
     {model.demography.demes.1.epochs.1.selfing_rate: null}, {model.demography.demes.1.epochs.1.selfing_rate: 0}]
  - ["did you mean 'start_size'", {model.demography.demes.1.epochs.1: {start_sise: N}},
     {model.demography.demes.1.epochs.1: {start_size: N}}]
  - [write a mapping under each of epoch, {model.demography.defaults.epoch: 5}, {model.demography.defaults.epoch: {start_size: 5}}]
  - ["did you mean 'epoch'", {model.demography.defaults.epochs: {}}, {model.demography.defaults: {epoch: {}}}]
  - ["defaults.pulse.tyme: … did you mean 'time'", {model.demography.defaults.pulse.tyme: 5},
     {model.demography.defaults.pulse: {time: 5}}]
  - ["demes[1].defaults.epoch.size: unknown key; did you mean 'end_size'", {model.demography.demes.1.defaults.epoch.size: N},
     {model.demography.demes.1.defaults.epoch: {end_size: N}}]
  - [starts at a finite time; give one, {model.demography.demes.2.start_time: Infinity}, {model.demography.demes.2.start_time: 9}]
  - ["add generation_time: the years in a generation", {model.demography.time_units: years}, {model.demography.generation_time: 25}]
  - ["remove it, or set time_units", {model.demography.generation_time: 25},
     {model.demography.generation_time: null}, {model.demography.time_units: years}]
  - [a name of its own, {model.demography.demes.2.name: a}, {model.demography.demes.2.name: b_2}]
  - ["ancestors and a start_time above 0, or neither", {model.demography.demes.2.start_time: null},
     {model.demography.demes.2.start_time: 9},
     {model.demography.demes.2.ancestors: null, model.demography.migrations: [{demes: [a, b], rate: 0.1}]}]
  - [one proportion for each ancestor, {model.demography.demes.2.proportions: [0.5, 0.5]}, {model.demography.demes.2.proportions: [1]}]
  - [proportions of b must sum to 1, {model.demography.demes.2.proportions: [0.5]}, {model.demography.demes.2.proportions: [1]}]
  - ["no deme A is listed before this; did you mean 'a'", {model.demography.demes.2.ancestors: [A]},
     {model.demography.demes.2.ancestors: [a]}]
  - [named twice; name each once, {model.demography.demes.2.ancestors: [a, a]}, {model.demography.demes.2.ancestors: [a]}]
  - [give the first epoch a start_size, {model.demography.demes.2.epochs: [{}]}, {model.demography.demes.2.epochs.1.start_size: 9}]
  - [but the last needs an end_time, {model.demography.demes.2.epochs: [{start_size: 9}, {}]},
     {model.demography.demes.2.epochs.1.end_time: 9}]
  - [endless epoch has one size; remove end_size, {model.demography.demes.1.epochs.1.end_size: 5},
     {model.demography.demes.1.epochs.1.end_size: null}]
  - [out of order (at N … keep the priors from them,
     {model.demography.demes.2.epochs: [{start_size: 9, end_time: 500}, {end_time: N}, {}]}, {priors.N.high: 499}]
  - [b does not exist when it is sampled (at N,
     {model.demography.demes.2.start_time: N, model.samples.deme: b, model.samples.time: 900}, {priors.N.low: 901}]
  - ["give either source and dest, or demes", {model.demography.migrations: [{rate: 0.1}]},
     {model.demography.migrations.1.source: a, model.demography.migrations.1.dest: b},
     {model.demography.migrations.1.demes: [a, b]}]
  - [from a to b overlap in time (at N,
     {model.demography.migrations: [{source: a, dest: b, rate: 0.1, start_time: N}, {source: a, dest: b, rate: 0.1, end_time: 300}]},
     {priors.N.high: 300}]
  - [not a valid Demes graph,
     {model.demography.migrations: [{source: a, dest: b, rate: 0.1, start_time: 400}, {source: a, dest: b, rate: 0.1, end_time: 300}]},
     {model.demography.migrations.1.start_time: 300}]
  - [one proportion for each source, {model.demography.pulses: [{sources: [a], dest: b, time: 9, proportions: []}]},
     {model.demography.pulses.1.proportions: [0.1]}]
