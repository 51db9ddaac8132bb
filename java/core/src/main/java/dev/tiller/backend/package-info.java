/**
 * The interface to the arithmetic: sparse symmetric factorization and vector operations. To solve
 * problems you need only a backend's name. To add a backend, implement {@link
 * dev.tiller.backend.BackendProvider} and register it as a service.
 */
package dev.tiller.backend;
