/** Moves a start at which a function or a derivative is undefined. */
package dev.tiller.internal.start;
