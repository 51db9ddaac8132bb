/** The {@code java} backend: a multifrontal LDL' factorization in pure Java. */
package dev.tiller.internal.linear.cpu;
