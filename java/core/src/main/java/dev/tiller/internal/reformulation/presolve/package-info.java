/** Removes the rows and variables that need no iteration, and restores them in the answer. */
package dev.tiller.internal.reformulation.presolve;
