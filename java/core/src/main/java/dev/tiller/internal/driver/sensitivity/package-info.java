/** Derivatives of a solution by a model's parameters. */
package dev.tiller.internal.driver.sensitivity;
