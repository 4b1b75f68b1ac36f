# Refusals about mutation, inheritance and groups of loci.
stand-in:
  - [the lower bound and then the upper, {model.mutation.rate_shape: 2, model.mutation.rate_bounds: [0.1, 0.001]},
     {model.mutation.rate_bounds: [0.001, 0.1]}]
  - ["this needs rate_shape; add that, or remove this", {model.mutation.rate_bounds: [0, 0.1]},
     {model.mutation.rate_shape: 2}, {model.mutation.rate_bounds: null}]
  - ["write length_variance: 0.36", {model.mutation.model: gsm, model.mutation.step_variance: 0.36},
     {model.mutation.step_variance: null, model.mutation.length_variance: 0.36}]
  - ["loci: give 1 or more", {model.loci: 0}, {model.loci: 1}]
  - ["inheritance: y sets this; remove it", {model.inheritance: y, model.ploidy: 2}, {model.ploidy: null}]
  - ["give one number, or one for each of the 4 loci", {model.motif: [2, 4]}, {model.motif: 2}, {model.motif: [2, 4, 2, 2]}]
  - ["groups.g.summaries … did you mean 'alleles'", {model.groups.g: {loci: 2, summaries: [aleles]}},
     {model.groups.g.summaries: [alleles]}]
  - ["MCMC cannot use the model's indel_rate; remove that, or use abc",
     {model.mutation.indel_rate: 1e-6, analyses.near: {method: mcmc}},
     {model.mutation.indel_rate: null}, {analyses.near: {method: abc, distance: euclidean, quantile: 0.01}}]

lattice:
  - [a lattice has no sexes; remove sex_ratio, {model.sex_ratio: 3}, {model.sex_ratio: null}]

genotypes:
  - ["with a data file, name them, as in loci: [Cc]", {model.groups.g.loci: 1}, {model.groups.g.loci: [Cc]}]
  - ["no locus cc; did you mean 'Cc'", {model.groups.g.loci: [cc]}, {model.groups.g.loci: [Cc]}]
  - [Cc is named twice; keep it in one group, {model.groups: {g: {loci: [Cc]}, h: {loci: [Cc, Bb]}}},
     {model.groups.h.loci: [Bb]}]
  - [these have heterozygotes; make it autosomal, {model.groups.g: {loci: [Cc], inheritance: y}},
     {model.groups.g.inheritance: autosomal}]
  - ["passed on, as in inheritance: y", {data.file: mixed.csv, data.loci: [A, B], model.groups.g.loci: [B]}, {model.groups.g.inheritance: y}]
  - ["as in groups: {y: {loci: [B], inheritance: y}}", {data.file: mixed.csv, data.loci: [A, B]}, {model.groups.y: {loci: [B], inheritance: y}}]
  - [add the range of B, {data.file: mixed.csv, data.loci: [B], model.mutation.range: {A: 40}}, {model.mutation.range.B: 40}]
  - ["remove indel_rate, or that key under data:", {model.mutation.indel_rate: 1e-6, data.off_ladder: snap},
     {model.mutation.indel_rate: null}, {data.off_ladder: null}]
