package dev.tiller.internal.linear.sparse;

/**
 * The rules of one factorization.
 *
 * @param threshold no entry of L may exceed its reciprocal
 * @param maxFront the order that delayed pivots may give a front
 * @param crowd the number of delayed pivots from which a front mixes them, to free most
 */
public record Pivoting(double threshold, int maxFront, int crowd) {}
