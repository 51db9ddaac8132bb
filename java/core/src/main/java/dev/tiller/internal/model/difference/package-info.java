/** Finite differences: in place of missing derivatives, and as a check on supplied ones. */
package dev.tiller.internal.model.difference;
