site_name: Proxark
site_dir: target/site
use_directory_urls: false
strict: true
exclude_docs: "*.py"
hooks: [docs/site_hooks.py]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: sphinx
            show_root_heading: true
            show_source: false
            show_bases: false
            show_attribute_values: false
            inherited_members: true
            show_if_no_docstring: true
            filters: ["!^_"]
nav:
  - Home: index.md
  - install.md
  - changes.md
  - Tasks: [first-fit.md, formulas.md, mllib.md, keys.md, rows.md, blocks.md, clusters.md, statuses.md, python.md]
  - Reference:
      - options.md
      - params.md
      - fit.md
      - inference.md
      - certificate.md
      - files.md
      - problems.md
      - applications.md
      - methods.md
      - fit-methods.md
      - performance.md
      - papers.md
      - python-api.md
      - Java API: javadoc/index.html
      - glossary.md
      - bibliography.md
  - Maintainers: [architecture.md, extending.md, contributing.md]
