repos:
  - repo: local
    hooks:
      - id: esla-fmt
        name: esla fmt
        language: system
        entry: esla fmt
        files: ^site/.*\.xml$
        # An unfinished draft has faults, and cannot be formatted.
        exclude: ^site/drafts/
      - id: esla-validate
        name: esla validate
        language: system
        # Contracts are only ever oversold together, so check the whole site.
        entry: esla validate site
        files: ^site/
        pass_filenames: false
