/** Functions from compiled libraries that follow AMPL's interface for imported functions. */
package dev.tiller.internal.model.imported;
