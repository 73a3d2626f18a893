packages:
  - packages/*
  - packages/models/*
  - apps/*
  - examples/*
  - tooling/*
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
