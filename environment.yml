# For conda, JupyterHub and Binder. Run from the top of a clone: conda env create -f environment.yml
name: discwalk
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder reads only "=" as a version, and would otherwise build on an older Python.
  - numpy>=2.0
  - scipy>=1.14
  - networkx>=3.4
  - openpyxl>=3.1
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - matplotlib>=3.9
  - pillow>=10.4
  - scikit-learn>=1.5
  - ipywidgets>=8.1
  - anywidget>=0.11
  - jupyterlab>=4.3
  - pip
  - pip:
      - approx-chol>=0.6
      - jupyterlab-slideshow>=0.3.4
      - --editable .
