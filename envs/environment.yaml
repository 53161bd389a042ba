# For conda users. In the top folder of the repository:
#   conda env create --file envs/environment.yaml
#   conda activate optical-ofdm
#   pip install --no-deps --editable .
#   snakemake --cores 8
# Leave out --sdm conda: Snakemake would copy this file away from the pins.
name: optical-ofdm
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -r requirements.txt
