/** Says what is wrong with a model, by name. */
package dev.tiller.internal.diagnosis;
