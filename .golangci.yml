version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, misspell, nolintlint, unconvert, wastedassign]
  settings:
    gocritic:
      disabled-checks: [captLocal, ifElseChain] # matrices are capitals, as in the paper
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
