version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - gocritic
    - intrange
    - lll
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
    gocritic:
      enabled-checks: [initClause, ruleguard]
      settings:
        ruleguard:
          failOn: all
          rules: ${config-path}/internal/lintrules/rules.go
    lll:
      line-length: 120
      tab-width: 4
    # The packages that the simulator drives are told the time. The exclusions below name them.
    forbidigo:
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$
          msg: this package has no clock, so take the time as an argument
    errcheck:
      exclude-functions:
        # Text for a person, or for a buffer that reports the error when flushed.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*text/tabwriter.Writer).Flush
        # Clean-up. Files that are written are closed in internal/base/safefile, which checks.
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
        - (*example.com/esla/internal/records/ledger.Ledger).Close
        - (*example.com/esla/enforcer/internal/spool.Spool).Close
        - (*example.com/esla/enforcer/internal/proxy.clientConn).Close
        - (*example.com/esla/enforcer/internal/proxy.serverConn).Close
    # The layers of docs/architecture.md, from the bottom. Each rule lists all that its layer may import from this
    # module. cmd/esla may import anything.
    depguard:
      rules:
        leaves:
          list-mode: lax
          files: ["${config-path}/model/quantity/**", "${config-path}/model/calendar/**", "!$test"]
          deny: &project
            - {pkg: example.com/esla, desc: "a layer imports only the layers below it: see docs/architecture.md"}
        clause:
          list-mode: lax
          files: ["${config-path}/model/clause/**", "!$test"]
          deny: *project
          allow: [example.com/esla/model/calendar, example.com/esla/model/quantity]
        base:
          list-mode: lax
          files: ["${config-path}/internal/base/**", "${config-path}/samples/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/model/calendar
            - example.com/esla/model/quantity
        queueing:
          list-mode: lax
          files: ["${config-path}/internal/queueing/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/queueing
            - example.com/esla/model/calendar
            - example.com/esla/model/quantity
        schema:
          list-mode: lax
          files: ["${config-path}/schema/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/queueing
            - example.com/esla/model/calendar
            - example.com/esla/model/quantity
        house:
          list-mode: lax
          files: ["${config-path}/internal/house/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/queueing
            - example.com/esla/model/calendar
            - example.com/esla/model/quantity
            - example.com/esla/schema
        model:
          list-mode: lax
          files: ["${config-path}/model/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/house
            - example.com/esla/internal/queueing
            - example.com/esla/model
            - example.com/esla/schema
        validator:
          list-mode: lax
          files: ["${config-path}/validator/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/house
            - example.com/esla/internal/queueing
            - example.com/esla/model
            - example.com/esla/schema
            - example.com/esla/validator
        config:
          list-mode: lax
          files: ["${config-path}/enforcer/config/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/internal/base
            - example.com/esla/internal/queueing
            - example.com/esla/model/calendar
            - example.com/esla/model/clause
            - example.com/esla/model/quantity
        codegen:
          list-mode: lax
          files: ["${config-path}/codegen/**", "${config-path}/templates/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/codegen
            - example.com/esla/enforcer/config
            - example.com/esla/internal/base
            - example.com/esla/internal/house
            - example.com/esla/internal/queueing
            - example.com/esla/model
            - example.com/esla/schema
            - example.com/esla/templates
            - example.com/esla/validator
        records:
          list-mode: lax
          files: ["${config-path}/internal/records/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/enforcer/config
            - example.com/esla/internal/base
            - example.com/esla/internal/records
            - example.com/esla/model/calendar
            - example.com/esla/model/clause
            - example.com/esla/model/quantity
        # The enforcer reads generated files only, so it imports no document package.
        enforcer:
          list-mode: lax
          files: ["${config-path}/enforcer/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/enforcer
            - example.com/esla/internal/base
            - example.com/esla/internal/queueing
            - example.com/esla/internal/records
            - example.com/esla/model/calendar
            - example.com/esla/model/clause
            - example.com/esla/model/quantity
        sales:
          list-mode: lax
          files: ["${config-path}/internal/sales/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/codegen
            - example.com/esla/enforcer
            - example.com/esla/internal/base
            - example.com/esla/internal/house
            - example.com/esla/internal/queueing
            - example.com/esla/internal/records
            - example.com/esla/internal/sales
            - example.com/esla/model
            - example.com/esla/schema
            - example.com/esla/templates
            - example.com/esla/validator
        billing:
          list-mode: lax
          files: ["${config-path}/internal/billing/**", "!$test"]
          deny: *project
          allow:
            - example.com/esla/codegen
            - example.com/esla/enforcer
            - example.com/esla/internal/base
            - example.com/esla/internal/billing
            - example.com/esla/internal/house
            - example.com/esla/internal/queueing
            - example.com/esla/internal/records
            - example.com/esla/internal/sales
            - example.com/esla/model
            - example.com/esla/schema
            - example.com/esla/templates
            - example.com/esla/validator
        nats:
          files: ["$all", "!${config-path}/enforcer/internal/control/**", "!$test"]
          deny:
            - {pkg: github.com/nats-io, desc: only enforcer/internal/control uses NATS}
        test-helpers:
          files: ["$all", "!$test"]
          deny:
            - {pkg: example.com/esla/internal/testkit, desc: it is for tests}
  exclusions:
    rules:
      # Tests hold whole documents and expected output on one line.
      - {path: _test\.go, linters: [lll]}
      - {linters: [forbidigo], path-except: "^enforcer/(simulate|internal/(compliance|fallback|gate|monitor|planner|policy|queue|request|session|wire))/"}
      - {path: _test\.go, linters: [forbidigo]}

formatters:
  enable:
    - gofmt
    - goimports
    - golines
  settings:
    golines:
      max-len: 120
      tab-len: 4
      reformat-tags: false
    goimports:
      local-prefixes: [example.com/esla]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
