version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - modernize
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    gocognit:
      min-complexity: 30
    errcheck:
      exclude-functions:
        # Text for a person, or for a buffer that reports the error when flushed.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*text/tabwriter.Writer).Flush
        # Clean-up. Files that are written are closed in internal/safefile, which checks.
        - os.RemoveAll
        - (*os.File).Close
        - (*os.Root).Close
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (net.Conn).Close
        - (net.Listener).Close
        - (*net.conn).Close
        - (*net.TCPListener).Close
        - (*net/http.Server).Close
        # Each transaction is on disk once it has been committed.
        - (*example.com/esla/internal/ledger.Ledger).Close
        - (*example.com/esla/enforcer/internal/spool.Spool).Close
        - (*example.com/esla/enforcer/internal/proxy.userConn).Close
        - (*example.com/esla/enforcer/internal/proxy.serverConn).Close
    # The layers of docs/architecture.md.
    depguard:
      rules:
        leaves:
          files: ["**/model/quantity/*.go", "**/model/calendar/*.go", "**/templates/*.go", "!$test"]
          deny:
            - {pkg: example.com/esla, desc: a leaf package imports nothing of ours}
        enforcer:
          files: ["**/enforcer/**", "!$test"]
          deny:
            - {pkg: example.com/esla/model$, desc: the enforcer reads generated files only}
            - {pkg: example.com/esla/schema, desc: the enforcer reads generated files only}
            - {pkg: example.com/esla/validator, desc: the enforcer reads generated files only}
            - {pkg: example.com/esla/codegen, desc: the enforcer reads generated files only}
        documents:
          files: ["**/schema/**", "**/model/**", "**/validator/**", "!$test"]
          deny:
            - {pkg: example.com/esla/enforcer, desc: documents know nothing of the runtime}
            - {pkg: example.com/esla/codegen, desc: documents know nothing of the runtime}

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [example.com/esla]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
