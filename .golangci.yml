version: "2"

run:
  relative-path-mode: gomod

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gochecknoinits
    - gocritic
    - intrange
    - makezero
    - nilnesserr
    - noctx
    - nolintlint
    - nosprintfhostport
    - reassign
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign

  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*database/sql.Rows).Close
        - (*github.com/jmoiron/sqlx.Rows).Close
        - (io.ReadCloser).Close
    gocritic:
      disabled-checks: [ifElseChain, appendAssign]
    nolintlint:
      require-explanation: true
      require-specific: true
      allow-unused: true # some apply on one system only
    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: var-naming

    # The directions of docs/architecture.md. Tests may import anything.
    depguard:
      rules:
        ranking:
          list-mode: lax
          files: ["${base-path}/ranking/**", "!$test"]
          allow: [laurel/ranking]
          deny:
            - {pkg: laurel/, desc: ranking imports nothing of ours}
            - {pkg: net/http, desc: ranking is pure rules}
        assets:
          list-mode: lax
          files: ["${base-path}/assets/**", "!$test"]
          allow: [laurel/assets]
          deny:
            - {pkg: laurel/, desc: assets imports nothing of ours}
        db:
          list-mode: lax
          files: ["${base-path}/db/**", "!$test"]
          allow: [laurel/db, laurel/ranking]
          deny:
            - {pkg: laurel/, desc: db imports only ranking}
        jobs:
          list-mode: lax
          files: ["${base-path}/jobs/**", "!$test"]
          allow: [laurel/jobs, laurel/db, laurel/ranking]
          deny:
            - {pkg: laurel/, desc: jobs imports only db and ranking}
        views:
          list-mode: lax
          files: ["${base-path}/views/**", "!$test"]
          allow: [laurel/views, laurel/assets, laurel/db/catalog, laurel/ranking]
          deny:
            - {pkg: laurel/, desc: "views imports only assets, db/catalog and ranking"}
        no-sql:
          list-mode: lax
          files:
            - "${base-path}/handlers/**"
            - "${base-path}/views/**"
            - "${base-path}/ranking/**"
            - "${base-path}/db/catalog/**"
            - "!$test"
          deny:
            - {pkg: database/sql, desc: SQL lives under db}
            - {pkg: github.com/jmoiron/sqlx, desc: SQL lives under db}
            - {pkg: github.com/lib/pq, desc: SQL lives under db}

  exclusions:
    # Generated templates are linted too, since their imports come from the .templ files.
    generated: disable
    rules:
      - path: _templ\.go$
        linters: [errcheck, errorlint, gocritic, govet, ineffassign, intrange, revive, staticcheck, unconvert, unused, wastedassign]
      - path: _test\.go$
        linters: [bodyclose, noctx]
      - linters: [errcheck]
        source: ^\s*defer .*\.Close\(\)$
