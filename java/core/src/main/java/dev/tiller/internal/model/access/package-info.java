/** The way from a public model to its store, for the file formats and the solver. */
package dev.tiller.internal.model.access;
