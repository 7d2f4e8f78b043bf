version: "2"

run:
  tests: true
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard: # imports point only down the table in docs/architecture.md
      rules:
        commands: # they share only cli, and do not import each other
          files: ["${base-path}/cmd/plouvain/internal/**", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/detect
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/scales
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/score
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/groups
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/bench
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/convert
        drawing:
          files: ["${base-path}/cmd/plouvain/internal/{report,heatmap}/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd/plouvain/internal/cli
        experiments:
          files: ["${base-path}/experiments/**", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd
        engine:
          files: ["${base-path}/engine/**", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd
            - pkg: github.com/plouvain/plouvain/experiments
        kernels:
          files: ["${base-path}/engine/internal/**", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine$
        search:
          files: ["${base-path}/engine/internal/{move,contract,tally,level,policy}/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/search
        move:
          files: ["${base-path}/engine/internal/move/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/evolve
        contract:
          files: ["${base-path}/engine/internal/contract/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/evolve
            - pkg: github.com/plouvain/plouvain/engine/internal/move
        tally:
          files: ["${base-path}/engine/internal/tally/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/evolve
            - pkg: github.com/plouvain/plouvain/engine/internal/move
            - pkg: github.com/plouvain/plouvain/engine/internal/contract
        level:
          files: ["${base-path}/engine/internal/level/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/evolve
            - pkg: github.com/plouvain/plouvain/engine/internal/move
            - pkg: github.com/plouvain/plouvain/engine/internal/contract
            - pkg: github.com/plouvain/plouvain/engine/internal/tally
        policy:
          files: ["${base-path}/engine/internal/policy/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/engine/internal/evolve
            - pkg: github.com/plouvain/plouvain/engine/internal/move
            - pkg: github.com/plouvain/plouvain/engine/internal/contract
            - pkg: github.com/plouvain/plouvain/engine/internal/tally
            - pkg: github.com/plouvain/plouvain/engine/internal/level
            - pkg: github.com/plouvain/plouvain/partition
            - pkg: github.com/plouvain/plouvain/csr
            - pkg: github.com/plouvain/plouvain/sched
        partition:
          files: ["${base-path}/partition/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd
            - pkg: github.com/plouvain/plouvain/experiments
            - pkg: github.com/plouvain/plouvain/engine
        csr:
          files: ["${base-path}/csr/**", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd
            - pkg: github.com/plouvain/plouvain/experiments
            - pkg: github.com/plouvain/plouvain/engine
            - pkg: github.com/plouvain/plouvain/partition
        graph:
          files: ["${base-path}/csr/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/csr/graphio
        leaves:
          files: ["${base-path}/internal/**", "${base-path}/sched/*.go", "!${base-path}/internal/testgraph/*.go", "!$test"]
          deny:
            - pkg: github.com/plouvain/plouvain/cmd
            - pkg: github.com/plouvain/plouvain/experiments
            - pkg: github.com/plouvain/plouvain/engine
            - pkg: github.com/plouvain/plouvain/partition
            - pkg: github.com/plouvain/plouvain/csr
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
