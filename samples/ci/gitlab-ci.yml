validate-contracts:
  image: golang:1.26
  before_script:
    - git clone --depth 1 "$ESLA_REPOSITORY" /tmp/esla
    - go install -C /tmp/esla ./cmd/esla
  script:
    - esla validate site --format junit > esla.junit.xml
  after_script:
    # The same findings again, for whoever reads the job's log.
    - esla validate site
  artifacts:
    when: always
    reports:
      junit: esla.junit.xml
