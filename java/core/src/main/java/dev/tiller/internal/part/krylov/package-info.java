/** Krylov methods, written on a backend's vectors so that a device keeps them in its memory. */
package dev.tiller.internal.part.krylov;
