site_name: v4lkit
site_description: Pictures out of Linux video devices and raw frame dumps
site_dir: build/site
strict: true
# The site also opens from the disk, without a server, though search then needs one.
use_directory_urls: false
hooks: [tools/site_pages.py]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, search.highlight]

validation:
  links: {anchors: warn, unrecognized_links: warn}
  nav: {omitted_files: warn}
not_in_nav: /repository/

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_options: {warn_missing_types: false}
            extensions: [unpack_typeddict]
            filters: ["!^_", "^__call__$"]
            inherited_members: true
            merge_init_into_class: true
            overloads_only: false
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_overloads: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
