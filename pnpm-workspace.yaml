packages:
  - packages/*
  - packages/models/*
  - apps/*
  - tooling/*
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
