package dev.tiller.internal.format.sif;

/** Fortran's types. An integer is held in a double, and a logical as 0 or 1. */
enum FortranType {
  INTEGER,
  REAL,
  LOGICAL
}
