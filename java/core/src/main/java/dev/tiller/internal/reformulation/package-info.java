/**
 * The chain from the user's problem to the one that a method solves: penalized bounds, fixed
 * variables, scaling.
 */
package dev.tiller.internal.reformulation;
