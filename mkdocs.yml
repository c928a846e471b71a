site_name: secondsheet
theme: readthedocs
nav:
  - index.md
  - install.md
  - tutorial.md
  - conventions.md
  - Using it:
      - accuracy.md
      - poles.md
      - phase-shifts.md
      - models.md
      - kernels.md
      - channels.md
      - spin.md
      - nucleons.md
      - mesons.md
      - model-files.md
      - scans.md
      - rvp.md
      - contours.md
      - loops.md
      - propagators.md
      - kinematics.md
      - plots.md
      - paper.md
  - Reference:
      - methods.md
      - direct.md
      - performance.md
      - limits.md
      - troubleshooting.md
      - api.md
      - contributing.md
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - tables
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
