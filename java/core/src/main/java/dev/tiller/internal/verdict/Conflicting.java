package dev.tiller.internal.verdict;

import dev.tiller.solve.Conflict;

/** A constraint or bound that has a part in a certificate of infeasibility. */
public record Conflicting(
    Conflict.Kind kind, int index, String name, double weight, double violation)
    implements Conflict {}
