/**
 * Restates a model with new variables and rows, before its derivatives are set up, so that kinks
 * become smooth and a function of a long sum keeps a sparse Hessian. The user's variables, rows and
 * parameters come first and keep their indices.
 */
package dev.tiller.internal.reformulation.lifting;
