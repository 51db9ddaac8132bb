/** Newton's method for a model's equations: all at once, or block by block. */
package dev.tiller.internal.method.newton;
