# González, Gutiérrez and Martínez, "ABC methodology for a Y-linked two-sex branching model".
# Zr / ZR settles, grows linearly or grows geometrically as m_r passes (1 - beta) m_R.
format: 1
title: Growth of a Y-linked mutant relative to the original allele
seed: 1

model:
  kind: ylinked
  start: {ZR: 50, Zr: 10}
priors: {m_R: 3, m_r: 2.7, alpha: 0.45, beta: 0.1}

scenarios:
  below: {title: "mᵣ = 2.4, below the threshold", priors: {m_r: 2.4}}
  at: {title: "mᵣ = 2.7, at the threshold", priors: {m_r: 2.7}}
  above: {title: "mᵣ = 3, above the threshold", priors: {m_r: 3}}

analyses:
  growth: {method: paths, scenarios: [below, at, above], generations: 60, paths: 10}

assumptions:
  - The slides give no values for this figure. All of those here are assumed.
