package dev.tiller.internal.model.expression;

import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/**
 * The expressions behind a problem's functions, in one solve.
 *
 * @param objective the objective's node
 * @param rows gives each constraint's node
 * @param parameters gives each parameter's value
 * @param omitted gives the constant by which a constraint's node exceeds the problem's function
 */
public record Formulas(
    Graph graph,
    int objective,
    IntUnaryOperator rows,
    IntToDoubleFunction parameters,
    IntToDoubleFunction omitted) {}
