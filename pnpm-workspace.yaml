packages:
  - packages/*
  - apps/*
  - tests

catalog:
  "@noble/curves": ^2.5.1
  "@noble/hashes": ^2.5.1
  kysely: ^0.28.21
  viem: ^2.58.13
  zod: ^4.6.7

onlyBuiltDependencies:
  - better-sqlite3
