# The manual as a site: `mkdocs serve` shows it, and `mkdocs build` writes it to build/site/.
site_name: miggen
site_description: Typed Python for the EDIFACT messages of the German energy market
site_dir: build/site
# With plain file names the site can be read from a folder. Only its search needs a server.
use_directory_urls: false

theme:
  name: material
  # No fonts from other hosts.
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

hooks:
  - scripts/site_hooks.py

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [runtime, build/site-modules]
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            line_length: 80
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

extra_css:
  - site.css

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that GitHub gives to headings, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Start:
      - index.md
      - project/changelog.md
      - project/contributing.md
  - Tutorials:
      - tutorials/supplier-switch.md
      - tutorials/guide-to-package.md
  - How-to guides:
      - Business messages:
          - how-to/use-cases.md
          - how-to/requests.md
          - how-to/codes.md
          - how-to/deadlines.md
          - how-to/amounts.md
          - how-to/load-profiles.md
          - how-to/recipes.md
      - Files and their answers:
          - how-to/files.md
          - how-to/answers.md
          - how-to/rejections.md
          - how-to/anonymise.md
      - Your application:
          - how-to/json.md
          - how-to/python-stack.md
          - how-to/format-versions.md
      - Release day:
          - how-to/maintaining.md
  - Reference:
      - reference/glossary.md
      - Python:
          - reference/api.md
          - reference/use-case-module.md
          - reference/bindings.md
          - reference/names.md
      - Checks:
          - reference/findings.md
          - reference/ahb.md
          - reference/ahb-code-lists.md
          - reference/ahb-text-rules.md
      - Commands and their files:
          - reference/edi-energy.md
          - reference/commands.md
          - reference/ahb-corrections.md
      - The project:
          - reference/versions.md
          - reference/compatibility.md
          - reference/quality.md
          - reference/performance.md
  - Internals:
      - internals/architecture.md
      - internals/guides.md
      - internals/text-guides.md
      - internals/ahb-models.md
      - internals/ahb-transcribed.md
      - internals/ahb-conditions.md
      - internals/reading-lists.md
