site_name: secondsheet
exclude_docs: make_pictures.py
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
nav:
  - index.md
  - Start here:
      - install.md
      - equations.md
      - tutorial.md
      - conventions.md
      - accuracy.md
  - What you can compute:
      - poles.md
      - phase-shifts.md
      - structure.md
      - fits.md
      - results.md
      - scans.md
      - plots.md
      - rvp.md
  - Systems:
      - models.md
      - kernels.md
      - channels.md
      - spin.md
      - forces.md
      - nucleons.md
      - mesons.md
      - meson-spectrum.md
      - currents.md
      - baryons.md
      - three-bosons.md
      - model-files.md
  - The paper's machinery:
      - paper.md
      - contours.md
      - loops.md
      - propagators.md
      - kinematics.md
      - direct.md
  - Reference:
      - methods.md
      - performance.md
      - limits.md
      - troubleshooting.md
      - upgrading.md
      - api.md
  - For contributors:
      - contributing.md
      - tuning.md
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
extra_javascript:
  - https://cdnjs.cloudflare.com/ajax/libs/mathjax/3.2.2/es5/tex-mml-chtml.min.js
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            inherited_members: true
            filters: ["!^_"]
            show_root_heading: true
            show_source: false
            show_bases: false
