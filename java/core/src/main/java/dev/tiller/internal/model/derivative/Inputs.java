package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.Ranges;

/**
 * The numbers of a model that are arguments of a solve. Nobody may change the arrays. Those of
 * nominal sizes may end early, and the entries beyond have none.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Inputs(
    Ranges variableBounds,
    Ranges constraintBounds,
    double[] start,
    double[] parameters,
    double[] nominalVariables,
    double[] nominalConstraints,
    double nominalObjective) {}
