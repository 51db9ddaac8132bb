/**
 * The inexact SQP method of F. E. Curtis, "Inexact Sequential Quadratic Programming Methods for
 * Large-Scale Nonlinear Optimization" (2007). Equation numbers in this package are that thesis's.
 */
package dev.tiller.internal.method.inexact;
