/** The Hessian of the Lagrangian as a block of a KKT matrix: exact, BFGS or L-BFGS. */
package dev.tiller.internal.part.hessian;
