# conda env create -f envs/conda.yaml
# Conda supplies Python; the packages are pinned once, in constraints.txt.
name: forebear
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable ..
