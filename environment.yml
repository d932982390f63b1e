# The same dependencies as pyproject.toml; a test keeps the two in step.
name: pplab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - ipykernel>=6.17
  - ipywidgets>=7.7
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markdown-it-py>=3
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - nh3>=0.3
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10.4
  - psutil>=5.9
  - pyyaml>=6
  - scipy>=1.15
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
