# For conda users. In the top folder of the repository:
#   conda env create --file envs/environment.yaml
#   conda run --name optical-ofdm pip install --no-deps --editable .
name: optical-ofdm
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -r requirements.txt
