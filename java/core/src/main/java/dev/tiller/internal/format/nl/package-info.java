/**
 * AMPL's .nl and .sol formats, after D. M. Gay, "Writing .nl Files" and "Hooking Your Solver to
 * AMPL".
 */
package dev.tiller.internal.format.nl;
