packages:
  - packages/*
ignoredBuiltDependencies:
  - esbuild
  - koffi
