# Refusals of keys, numbers, priors and data, and of one part of a study against another.
ylinked:
  - ["line 1, prirs: unknown key; did you mean 'priors'", {priors: null, prirs: {}},
     {prirs: null, priors: {m_R: 3, m_r: 3, beta: 0, alpha: {distribution: beta, a: 1, b: 1}}}]
  - ["analyses.near.quantil: unknown key; did you mean 'quantile'",
     {analyses.near.quantile: null, analyses.near.quantil: 0.1},
     {analyses.near.quantil: null, analyses.near.quantile: 0.1}]
  - ["did you mean 'hellinger'", {analyses.near.distance: helinger}, {analyses.near.distance: hellinger}]
  - ["did you mean 'abc'", {analyses.near.method: abd}, {analyses.near.method: abc}]
  - ["did you mean 'distribution'", {priors.beta: {distrbution: fixed, value: 0}},
     {priors.beta: {distribution: fixed, value: 0}}]
  - [it needs sequences … use another method, {analyses.also: {method: recombination}}, {analyses.also: null}]
  - [seed is missing; add it, {seed: null}, {seed: 1}]
  - ["letters, digits", {analyses.a b: {method: exact}}, {analyses.a b: null, analyses.a-b: {method: exact}}]
  - [decimal point, {priors.beta: "0,5"}, {priors.beta: 0.5}]
  - [not true or false, {priors.beta: true}, {priors.beta: 1}]
  - ["such as 20000, or all", {simulations.keep: 0}, {simulations.keep: 20000}, {simulations.keep: all}]
  - ["quick.simulatons: unknown key", {quick.simulatons: 5000}, {quick: {simulations: 5000}}]
  - [rename or remove it here too, {quick.analyses.far.quantile: 0.1},
     {quick.analyses: {near: {quantile: 0.1}}}, {quick.analyses.far: null}]
  - [model is missing; add it, {model: null}, {model.kind: ylinked}]

  # Priors and constraints
  - ["priors.alpha: this prior covers 0 to 2, but alpha … with low and high", {priors.alpha.high: 2},
     {priors.alpha.high: 1}]
  - [covers -inf to inf … with low and high, {priors.beta: {distribution: normal, mean: 0, sd: 1}},
     {priors.beta.low: 0, priors.beta.high: 1}]
  - ["scenarios.a.priors.beta: this prior … give a value there", {scenarios.a.priors.beta: 3},
     {scenarios.a.priors.beta: 1}]
  - [move its point_mass there, {priors.m_r.point_mass.at: -1}, {priors.m_r.point_mass.at: 1}]
  - [between 0 and 4, {model.offspring.R: {law: binomial, trials: 4}}, {priors.m_R.high: 4}]
  - [set low below high, {priors.alpha.low: 1}, {priors.alpha.low: 0.5}]
  - ["set low below high, within 0 to 1", {priors.beta: {distribution: beta, a: 1, b: 1, low: 2, high: 3}},
     {priors.beta.low: 0.2, priors.beta.high: 0.3}]
  - [bring low and high closer, {priors.m_R: {distribution: log-uniform, low: 1e-300, high: 1e300}},
     {priors.m_R.high: 6}]
  - [move low and high towards its centre, {priors.m_R: {distribution: normal, mean: 1, sd: 1, low: 99}},
     {priors.m_R.low: 2}]
  - ["as in {distribution: uniform, low: 0, high: 1}", {priors.beta: [0, 1]},
     {priors.beta: {distribution: uniform, low: 0, high: 1}}]
  - ["weight: a weight is a probability", {priors.m_r.point_mass.weight: 2}, {priors.m_r.point_mass.weight: 0.2}]
  - [with no point_mass of its own,
     {priors.m_r.point_mass.weight: {distribution: beta, a: 1, b: 1, point_mass: {at: 0, weight: 0.5}}},
     {priors.m_r.point_mass.weight.point_mass: null}]
  - [use a value between, {priors.m_r.point_mass.weight: 1}, {priors.m_r.point_mass.weight: 0.9}]
  - [no free parameter gamma; remove it, {priors.gamma: 1}, {priors.gamma: null}]
  - ["no free parameter bet; did you mean 'beta'", {priors.beta: null, priors.bet: 0},
     {priors.bet: null, priors.beta: 0}]
  - ["give it one, or a fixed number", {priors.beta: null},
     {priors.beta: {distribution: beta, a: 1, b: 9}}, {priors.beta: 0}]
  - ["constraints[1]: mR is not a parameter; did you mean 'm_R'", {constraints: [m_r < mR]},
     {constraints: [m_r < m_R]}]
  - [such as a < b or a <= b < 2 * c, {constraints: [m_r == m_R]}, {constraints: [alpha <= m_r < 2 * m_R]}]
  - [write it like 2 * N or a < b, {constraints: [m_r < 2 m_R]}, {constraints: [m_r < 2 * m_R]}]
  - ["joined by + - * / ** and exp, log, log10, sqrt, round, min, max", {constraints: [m_r < m_R ^ 2]},
     {constraints: ["m_r < m_R ** 2 + exp(1) - log(2) * log10(2) / sqrt(round(min(2, max(1, 3))))"]}]
  - [move the priors to where the order holds, {constraints: [m_R > 7]}, {priors.m_R.high: 9}]

  # Data, names and truth
  - [it needs data; set data … or pass --data, {data: null}, {data: counts.csv}, {--data: counts.csv}]
  - ["give one of file, statistics and stand_in", {data: {}}, {data.file: counts.csv}]
  - [applies only to genotypes; remove it, {data: {file: counts.csv, motif: 2}}, {data.motif: null}]
  - [own model; choose another name, {scenarios.main: {}}, {scenarios: {other: {}}}]
  - [names like this; choose another, {model.start: {ZR: 1, Zr: 1}, analyses.traces-a: {method: paths, generations: 5}},
     {analyses: {a: {method: paths, generations: 5}}}]
  - [double dash … use one, {scenarios.a--b: {}}, {scenarios: {a-b: {}}}]
  - [as a file name this equals near; rename one, {analyses.NEAR: {method: exact}},
     {analyses.NEAR: null, analyses.FAR: {method: exact}}]
  - ["truth.alfa: not a parameter; did you mean 'alpha'", {truth.alfa: 1}, {truth: {alpha: 1}}]
  - [give a value between 0 and 1, {truth.alpha: 2}, {truth.alpha: 1}]
  - ["not a parameter of both models; did you mean 'alpha'", {scenarios.a.shares_truth: [alfa]},
     {scenarios.a.shares_truth: [alpha]}]
  - ["raise shard_size, or run fewer", {simulations.shard_size: 2}, {simulations.shard_size: 20},
     {simulations.count: 6000}]

coalescent:
  - [only to a genotype file; remove it, {data.motif: 2}, {data.motif: null}]
  - ["summaries; did you mean 'alleles'", {data.statistics: {aleles: 3, size_variance: 1}},
     {data.statistics.aleles: null, data.statistics.alleles: 3}]
  - [rename the parameter, {model.demography.size: weight, priors.N: null, priors.weight: 9},
     {model.demography.size: N, priors: {N: {distribution: integer, low: 1, high: 9}}}]
  - [or an expression such as 2 * N, {model.demography.size: N < 2}, {model.demography.size: 2 * N}]

stand-in:
  - [something of this name; choose another, {derived.alleles: 2 * N}, {derived: {copies: 2 * N}}]
  - ["n is not a parameter; did you mean 'N'", {derived.copies: 2 * n}, {derived.copies: 2 * N}]
  - [no scenario estimates what this is made of; remove it, {derived.two: 2}, {derived.two: null}]
  - ["undefined at some values of the priors … change it, or them", {derived.x: log(N - 500)},
     {derived.x: log(N)}, {priors.N.low: 501}]
  - [give N a true value, {data.stand_in.parameters: {}}, {data.stand_in.parameters.N: 9}]
  - ["data.stand_in.parameters.M: not a parameter", {data.stand_in.parameters.M: 9},
     {data.stand_in.parameters.M: null}]
  - ["data.stand_in.parameters.N: give a value between 0 and inf", {data.stand_in.parameters.N: -9},
     {data.stand_in.parameters.N: 9}]

genotypes:
  - ["use a file with sizes, or mutation: {model: kam, ...} with no such statistic", {data.file: ranks.csv},
     {data.file: one.csv}, {model.mutation: {model: kam, alleles: 5, rate: 1e-3}, model.summaries: [alleles]}]
  - ["leave out haplotypes, or use genotypes",
     {data.file: alleles.txt, model.ploidy: 1, model.summaries: [alleles, haplotypes]},
     {model.summaries: [alleles]}, {data: {file: haploid.csv, populations: [Oslo]}}]
  - ["fst is undefined in these data; list summaries: without its kind",
     {data: {file: uniform.csv, sizes: true}, model.summaries: null,
      model.demography: {preset: island, demes: 2, size: N, migration: 0.01}},
     {model.summaries: [alleles]}]
  - [keep the same samples,
     {data.file: two.csv, model.demography: {preset: island, demes: 2, size: N, migration: 0.01},
      scenarios.a.model.samples: [{deme: d2, individuals: 1}, {deme: d1, individuals: 1}]},
     {scenarios.a.model.samples: null}]

sweep:
  - [that makes 1 runs; … change replicates or the values under over, {sweep.replicates: 1},
     {sweep.replicates: 2}, {sweep.over.seed: [1, 2]}]
  - ["2,002 runs", {sweep.replicates: 1001, sweep.over.seed: [1, 2]}, {sweep.replicates: 2}]
  - [a sweep cannot change this; remove it, {sweep.over.quick: [{}]}, {sweep.over.quick: null}]
  - ["the study has no nera; did you mean 'near'", {sweep.over: {analyses.nera.quantile: [0.1, 0.2]}},
     {sweep.over: {analyses.near.quantile: [0.1, 0.2]}}]
  - ["did you mean 'quantile'", {sweep.over: {analyses.near.quantil: [0.1, 0.2]}},
     {sweep.over: {analyses.near.quantile: [0.1, 0.2]}}]
  - ["in the sweep, at analyses.near.quantile = 2", {sweep.over: {analyses.near.quantile: [0.1, 2]}},
     {sweep.over: {analyses.near.quantile: [0.1, 1]}}]
  - ["follow the study's keys", {sweep.over: {priors.beta.value: [0.1, 0.2]}},
     {sweep.over: {priors.beta: [0.1, 0.2]}}]
  - [gives the same analysis … remove one, {sweep.over: {model.last_generation: [5, 6]}},
     {sweep.over: {model.last_generation: [5]}}]
  - ["gives no estimate to repeat; did you mean 'near'", {sweep.analyses: [nera]}, {sweep.analyses: [near]}]
  - ["gives no posterior; did you mean 'exact'", {analyses.exact: {method: exact}, sweep.reference: exct},
     {sweep.reference: exact}]
  - ["is not swept; did you mean 'near'", {sweep.more_replicates.nera: 3}, {sweep.more_replicates: {near: 3}}]
  - [add an analysis that gives a posterior, {sweep.reference: near}, {analyses.exact: {method: exact}}]

fit:
  - ["fits nothing; give a parameter a range, or sweep only other analyses", {priors.N: 500, sweep.replicates: 2},
     {priors.N: {distribution: uniform, low: 1, high: 9}},
     {scenarios.a.priors.N: {distribution: uniform, low: 1, high: 9},
      analyses.other: {method: likelihood, scenario: a}, sweep.analyses: [other]}]
  - ["only a posterior has an MSE; remove this value",
     {truth.N: 9, published: {source: a, values: [{analysis: near, quantity: mse, value: 1}]}}, {published: null}]

islands:
  - ["too many to plan; sweep about 317 at most, or use fewer analyses, scenarios, demes or loci",
     {sweep.replicates: 500, model.demography.demes: 70, simulations.count: 1000},
     {sweep.replicates: 317}, {model.demography.demes: 2}]
  - ["add a truth: block, and for another model shares_truth",
     {scenarios.a.model.ploidy: 1, analyses.near.scenario: a,
      published: {source: a, values: [{analysis: near, quantity: mse, value: 1}]}},
     {scenarios.a.shares_truth: [N]}]

published:
  - ["unknown quantity; did you mean 'lower'", {published.values.1.quantity: lowr}, {published.values.1.quantity: lower}]
  - ["give a parameter for estimate, lower and upper, and only for those", {published.values.1.quantity: acceptance},
     {published.values.1.parameter: null}]
  - [give one of tolerance, {published.values.1.tolerance: 1, published.values.1.at_most: true},
     {published.values.1.tolerance: null}, {published.values.1.at_most: null}]
  - ["no such analysis; did you mean 'near'", {published.values.1.analysis: nera}, {published.values.1.analysis: near}]
  - ["add it to sweep, or remove table and row", {published.values.1.table: sweep, published.values.1.row: {a: b}},
     {sweep.replicates: 2}, {published.values.1.table: null, published.values.1.row: null}]
  - [table of chains; remove table and row, {published.values.1.table: chains, published.values.1.row: {a: b}},
     {published.values.1.table: null, published.values.1.row: null}]
  - [remove row, {published.values.1.row: {a: b}}, {published.values.1.row: null}]
  - ["add row: {column: value}", {sweep.replicates: 2, published.values.1.table: sweep}, {published.values.1.row: {a: b}}]
  - ["not estimated; did you mean 'alpha'", {published.values.1.parameter: alfa}, {published.values.1.parameter: alpha}]
  - ["add a truth: block", {published.values.1: {analysis: near, quantity: mse, value: 1}}, {truth.alpha: 0.5}]
  - ["acceptance rate; name one, or remove this value",
     {published.values.1: {analysis: exact, quantity: acceptance, value: 1}},
     {published.values.1.analysis: near}, {published: null}]
  - ["no such analysis; did you mean 'near'", {published.values.1.among: nera}, {published.values.1.among: near}]
  - [a range needs up_to above value … or remove it, {published.values.1.up_to: -9},
     {published.values.1.up_to: 99}, {published.values.1.up_to: null}]
  - ["not a colour's name … did you mean 'black'", {figures.each.a.colours: [blck]}, {figures.each.a.colours: [black, "#0072B2"]}]
  - ["give two numbers, the lower first", {figures.each.a.limits.x: [1, 0]}, {figures.each.a.limits.x: [0, 1]}]
