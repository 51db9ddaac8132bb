/** Finds the natural sizes of a problem, which do not depend on the units it was stated in. */
package dev.tiller.internal.reformulation.scaling;
