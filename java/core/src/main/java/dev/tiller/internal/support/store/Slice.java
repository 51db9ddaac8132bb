package dev.tiller.internal.support.store;

/** The entries of another's array from an offset on, which the borrower only reads. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Slice(double[] array, int offset) {}
