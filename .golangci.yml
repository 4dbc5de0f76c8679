version: "2"
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, gocritic, misspell, nolintlint, unconvert, wastedassign]
  settings:
    gocritic:
      disabled-checks: [captLocal, ifElseChain] # matrices are capitals, as in the paper
    # A layer imports only itself and the layers before it. docs/architecture.md says what each is for.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["**/internal/base/**", "!**/gen/**", "!$test"]
          deny: &project [{ pkg: github.com/modewise/modewise/, desc: it is in a later layer }]
          allow:
            - github.com/modewise/modewise/internal/base/
        numeric:
          list-mode: lax
          files: ["**/internal/numeric/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
        tucker:
          list-mode: lax
          files: ["**/internal/tucker/**", "**/pkg/tensor/**", "**/pkg/ops/**", "**/pkg/gonumview/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
        fitting:
          list-mode: lax
          files: ["**/internal/fitting/**", "**/pkg/abwrgd/**", "**/pkg/fill/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
            - github.com/modewise/modewise/internal/fitting/
            - github.com/modewise/modewise/pkg/abwrgd$
            - github.com/modewise/modewise/pkg/fill$
        formats:
          list-mode: lax
          files: ["**/internal/formats/**", "**/pkg/tensorio/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
            - github.com/modewise/modewise/internal/fitting/
            - github.com/modewise/modewise/pkg/abwrgd$
            - github.com/modewise/modewise/pkg/fill$
            - github.com/modewise/modewise/internal/formats/
            - github.com/modewise/modewise/pkg/tensorio$
        spec:
          list-mode: lax
          files: ["**/internal/spec/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
            - github.com/modewise/modewise/internal/fitting/
            - github.com/modewise/modewise/pkg/abwrgd$
            - github.com/modewise/modewise/pkg/fill$
            - github.com/modewise/modewise/internal/formats/
            - github.com/modewise/modewise/pkg/tensorio$
            - github.com/modewise/modewise/internal/spec/
        assess:
          list-mode: lax
          files: ["**/internal/assess/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
            - github.com/modewise/modewise/internal/fitting/
            - github.com/modewise/modewise/pkg/abwrgd$
            - github.com/modewise/modewise/pkg/fill$
            - github.com/modewise/modewise/internal/formats/
            - github.com/modewise/modewise/pkg/tensorio$
            - github.com/modewise/modewise/internal/spec/
            - github.com/modewise/modewise/internal/assess/
        study:
          list-mode: lax
          files: ["**/internal/study/**", "**/pkg/experiment/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/base/
            - github.com/modewise/modewise/internal/numeric/
            - github.com/modewise/modewise/internal/tucker/
            - github.com/modewise/modewise/pkg/tensor$
            - github.com/modewise/modewise/pkg/ops$
            - github.com/modewise/modewise/pkg/gonumview$
            - github.com/modewise/modewise/internal/fitting/
            - github.com/modewise/modewise/pkg/abwrgd$
            - github.com/modewise/modewise/pkg/fill$
            - github.com/modewise/modewise/internal/formats/
            - github.com/modewise/modewise/pkg/tensorio$
            - github.com/modewise/modewise/internal/spec/
            - github.com/modewise/modewise/internal/assess/
            - github.com/modewise/modewise/internal/study/
            - github.com/modewise/modewise/pkg/experiment$
        site:
          list-mode: lax
          files: ["**/internal/site/**", "!$test"]
          deny: *project
          allow:
            - github.com/modewise/modewise/internal/site/
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
