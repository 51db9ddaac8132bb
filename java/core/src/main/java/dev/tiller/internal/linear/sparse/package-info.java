/**
 * What every backend shares: ordering, symbolic analysis, scaling, iterative refinement, and
 * vectors and matrices on the Java heap. Records here hand out their arrays without copying, and
 * nobody changes them.
 */
package dev.tiller.internal.linear.sparse;
