package dev.tiller.internal.model.expression;

import dev.tiller.internal.support.store.SharedDoubles;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Sense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Everything that a model holds, with ints for handles. File readers and writers work on this. */
public final class ModelData {
  private final Graph graph;
  private final Entries variables;
  private final Entries constraints;
  private final List<String> parameterNames;
  private final SharedDoubles starts;
  private double[] parameterValues = new double[8];
  private int objective;
  private boolean hasObjective;
  private boolean fromProgram;
  private Sense sense = Sense.MINIMIZE;
  private double nominalObjective;
  private long settingsVersion;
  private long structureVersion;
  private long parameterVersion;

  /** Creates the data of an empty model. */
  public ModelData() {
    graph = new Graph();
    starts = new SharedDoubles();
    variables = new Entries("variable", "x");
    constraints = new Entries("constraint", "c");
    parameterNames = new ArrayList<>();
    objective = graph.constant(0);
  }

  /** Shares another's expressions and names, and copies its numbers. Nothing may be added to it. */
  public ModelData(ModelData other) {
    graph = other.graph;
    variables = new Entries(other.variables);
    constraints = new Entries(other.constraints);
    parameterNames = List.copyOf(other.parameterNames);
    starts = new SharedDoubles(other.starts);
    parameterValues = other.parameterValues.clone();
    objective = other.objective;
    hasObjective = other.hasObjective;
    fromProgram = other.fromProgram;
    sense = other.sense;
    nominalObjective = other.nominalObjective;
    settingsVersion = other.settingsVersion;
    structureVersion = other.structureVersion;
    parameterVersion = other.parameterVersion;
  }

  /** Returns the expressions. */
  public Graph graph() {
    return graph;
  }

  /** Returns the variables' nodes, bounds and names. */
  public Entries variables() {
    return variables;
  }

  /** Returns the constraints' bodies, bounds and names. */
  public Entries constraints() {
    return constraints;
  }

  /** Adds a free variable that starts at zero, and returns its index. */
  public int addVariable() {
    int index = variables.add(graph.leaf(Operator.VARIABLE, variables.size()));
    starts.add(0);
    structureVersion++;
    return index;
  }

  /** Returns a variable's starting value. */
  public double start(int variable) {
    return starts.get(variable);
  }

  /** Returns the starts of the first variables, in an array that nobody may change. */
  public double[] starts(int count) {
    return starts.snapshot(count);
  }

  /** Sets a variable's starting value. */
  public void setStart(int variable, double value) {
    if (Double.isNaN(value)) {
      throw new InvalidProblemException("variable " + variables.name(variable) + " starts at NaN");
    }
    starts.set(variable, value);
    settingsVersion++;
  }

  /** Adds a constraint on a node, and returns its index. */
  public int addConstraint(int body, double lower, double upper) {
    if (!Entries.admitsValue(lower, upper)) {
      throw constraints.badBounds(constraints.name(constraints.size()), lower, upper);
    }
    int index = constraints.add(body);
    constraints.setBounds(index, lower, upper);
    structureVersion++;
    return index;
  }

  /** Replaces the objective. */
  public void setObjective(Sense sense, int node) {
    this.sense = sense;
    objective = node;
    hasObjective = true;
    structureVersion++;
  }

  /** Returns the objective's node; the constant zero if none was set. */
  public int objective() {
    return objective;
  }

  boolean hasObjective() {
    return hasObjective;
  }

  /** Records that a program has added variables, rather than the reader of a file. */
  public void markFromProgram() {
    fromProgram = true;
  }

  boolean isFromProgram() {
    return fromProgram;
  }

  /** Returns the nodes of the constraints, and last that of the objective. */
  public int[] roots() {
    int[] roots = new int[constraints.size() + 1];
    for (int i = 0; i < constraints.size(); i++) {
      roots[i] = constraints.node(i);
    }
    roots[constraints.size()] = objective;
    return roots;
  }

  /** Returns the objective's nominal size, or 0. */
  public double nominalObjective() {
    return nominalObjective;
  }

  /** Sets the objective's nominal size, or removes it with 0. */
  public void setNominalObjective(double nominal) {
    NominalSizes.require(nominal, () -> "the objective");
    nominalObjective = nominal;
    settingsVersion++;
  }

  /** Returns the direction of optimization. */
  public Sense sense() {
    return sense;
  }

  /** Adds a parameter, and returns its node. */
  public int addParameter(String name, double value) {
    requireFinite(name, value);
    int index = parameterNames.size();
    if (index == parameterValues.length) {
      parameterValues = Arrays.copyOf(parameterValues, 2 * index);
    }
    parameterNames.add(name);
    parameterValues[index] = value;
    return graph.leaf(Operator.PARAMETER, index);
  }

  /** Returns the number of parameters. */
  public int parameterCount() {
    return parameterNames.size();
  }

  /** Returns a parameter's name. */
  public String parameterName(int index) {
    return parameterNames.get(index);
  }

  List<String> parameterNames() {
    return parameterNames;
  }

  /** Returns a parameter's present value. */
  public double parameterValue(int index) {
    return parameterValues[index];
  }

  /** Returns a copy of all parameters' present values. */
  public double[] parameterValues() {
    return Arrays.copyOf(parameterValues, parameterNames.size());
  }

  /** Changes a parameter's value. */
  public void setParameterValue(int index, double value) {
    requireFinite(parameterName(index), value);
    parameterValues[index] = value;
    parameterVersion++;
  }

  /** Returns a number that changes when a variable, a constraint or an objective is added. */
  public long structureVersion() {
    return structureVersion;
  }

  /** Returns a number that changes with the parameters' values. */
  public long parameterVersion() {
    return parameterVersion;
  }

  /** Returns a number that changes with any bound, start, nominal size or parameter value. */
  public long inputsVersion() {
    return settingsVersion + parameterVersion + variables.version() + constraints.version();
  }

  private static void requireFinite(String parameter, double value) {
    if (!Double.isFinite(value)) {
      throw new InvalidProblemException("parameter " + parameter + " is given the value " + value);
    }
  }

  /** Refuses a point that has not one entry for each variable. */
  public static void requirePoint(double[] x, int variableCount) {
    if (x.length != variableCount) {
      throw new IllegalArgumentException(
          "the point has " + x.length + " entries, but there are " + variableCount + " variables");
    }
  }
}
