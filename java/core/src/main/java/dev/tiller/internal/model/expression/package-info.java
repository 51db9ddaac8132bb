/**
 * The store behind a model: expressions as numbered nodes in flat arrays, with bounds and names.
 */
package dev.tiller.internal.model.expression;
