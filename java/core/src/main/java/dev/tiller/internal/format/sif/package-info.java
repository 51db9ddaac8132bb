/**
 * The decoder of the Standard Input Format. Section numbers in comments refer to Conn, Gould and
 * Toint, "The SIF Reference Report".
 *
 * <p>{@link dev.tiller.internal.format.sif.SifDecoder} shows the way of the data.
 */
package dev.tiller.internal.format.sif;
