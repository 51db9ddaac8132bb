/** Runs a solve: builds the chain, starts the methods, and decides what follows each outcome. */
package dev.tiller.internal.driver;
