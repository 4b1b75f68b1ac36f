sequences:
  - [hky needs kappa; add it, {model.mutation.kappa: null}, {model.mutation.kappa: 4}]
  - [jc69 has no such setting; remove it, {model.mutation.model: jc69}, {model.mutation.kappa: null}]
  - [make them sum to 1, {model.mutation.frequencies: [1, 1, 1, 1]}, {model.mutation.frequencies: [0.1, 0.2, 0.3, 0.4]}]
  - [a number for each sequence locus and sample, {model.sequences: [[2, 2]]}, {model.sequences: null}]
  - ["the microsatellites the model's own loci", {model.groups.a: {loci: 1, mutation: &smm {model: smm, rate: 1e-3}}},
     {data: {file: one.csv, sequences: mice.fasta}, model.mutation: *smm, model.summaries: [alleles],
      model.groups.a.mutation: &jc {model: jc69, rate: 1e-5}}]
  - [on one chromosome … keep one of them,
     {data: &typed {statistics: {alleles: 2, a.alleles: 2}}, model.mutation: *smm, model.summaries: [alleles],
      model.groups: {a: {loci: 1, inheritance: y}, b: {loci: 1, inheritance: y, mutation: *jc, sequences: [[30]]}}},
     {model.groups.b: null}]
  - [the data are sequences; give it a model of those, {model.mutation: *smm, model.summaries: null}, {model.mutation: *jc}]
  - [the model has sequences … or add sequences, {data.file: one.csv}, {data.sequences: mice.fasta}, {model.mutation: *smm, model.summaries: null}]
  - [that the first file lacks, {data.sequences: mice.fasta}, {data.file: one.csv}]
  - [sequences need a model, {model: null, priors: null},
     {model: {kind: coalescent, demography: {preset: constant, size: N}, samples: {individuals: 2}, mutation: *jc},
      priors.N: {distribution: uniform, low: 1, high: 9}}]
  - [these loci are sequences; use another method, {analyses.near: {method: moments}}, {analyses.near.method: mcmc}]
  - ["is for microsatellites … use another method", {analyses.near: {method: tree-moments}}, {analyses.near.method: mcmc}]
  - ["needs infinite-sites; use that, or mcmc", {analyses.near: {method: likelihood}},
     {model.mutation: &infinite {model: infinite-sites, rate: 1e-4}}, {analyses.near.method: mcmc}]
  - [one proposal; leave this out, {model.mutation: *infinite, analyses.near: {method: likelihood, proposal: naive}},
     {analyses.near.proposal: null}]
  - ["the mutation's kappa_shape; remove that", {model.mutation.kappa_shape: 2, analyses.near: {method: mcmc}}, {model.mutation.kappa_shape: null}]
  - [cannot each have mutated once, {data.file: clash.fasta, model.mutation: *infinite, analyses.near: {method: mcmc}},
     {data.exclude_sites: incompatible}, {model.mutation: *jc}]
  - [for unlinked sequence loci; remove it, {model.recombination_rate: 1e-8, model.inheritance: y}, {model.recombination_rate: null}]
  - ["algorithm: generations; remove one", {model.recombination_rate: 1e-8, model.algorithm: generations},
     {model.algorithm: null}, {model.recombination_rate: null}]
  - [needs a recombination_rate, {model.summaries: [mean_r2]}, {model.recombination_rate: 1e-8}, {model.summaries: null}]
  - [recombination is for sequences … use another method, {data.file: one.csv, model.mutation: *smm, model.summaries: null, analyses.near: {method: recombination}},
     {data.file: mice.fasta, model.mutation: *jc}, {analyses.near.method: mcmc}]
  - [only the variable sites, {data.file: sites.dat}, {model.mutation: *infinite}, {data.file: mice.fasta}]
  - [is typed in every sequence; leave out short, {data.file: patchy.fasta}, {data.max_missing_individual: 0.2}]
  - [under two sequences; leave it out … or pool it,
     {data: {file: clash.fasta, populations_from_names: "3|[12]", pool: {a: ["1", "2"]}},
      model.demography: {preset: island, demes: 2, size: N, migration: 0.01}},
     {data.pool: {a: ["1", "3"]}}]

two-kinds:
  - ["c is no free sequence locus; choose from a, b", {model.groups.g.loci: [c]}, {model.groups.g.loci: [b]}]
  - [no sequence locus is left … name its loci, {model.groups.g: {loci: 1, inheritance: y}}, {model.groups.g.loci: [b]}]
  - [say how these loci are passed on, {model.groups.g.loci: [a, b]}, {model.groups.g.inheritance: autosomal}]
