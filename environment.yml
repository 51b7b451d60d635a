# conda env create --file environment.yml
# A test keeps this in step with pyproject.toml.
name: epi-companion
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markdown-it-py>=3
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4
  - nbval>=0.11
  - numpy>=2
  - papermill>=2.6
  - pytest>=8
  - python-flint>=0.8
  - pyyaml>=6
  - scipy>=1.13
  - sympy>=1.14
  - pip
  - pip:
      - --editable .
