version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, copyloopvar]
  settings:
    misspell:
      ignore-rules: [strat]
    staticcheck:
      # Papers' symbols keep their underscores, and messages may end in "?".
      checks: [all, -ST1003, -ST1005, -QF1001, -QF1008]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
